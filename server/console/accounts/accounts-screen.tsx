import type { VNode } from "preact";
import { counted } from "#slave-client/hosts/browser/page/wording";
import type { GuestSwitch, UserRow } from "../../http/routes/users.ts";
import { Action, Card, dotted, Loaded, Row, Rows, Screen, Tag } from "../parts/layout.tsx";
import { describeSlaves } from "../parts/wording.ts";
import { useLive, useResource, useSession } from "../session.ts";
import {
  askForPassword,
  askForRights,
  askToAdd,
  askToRevoke,
  invite,
  restore,
} from "./account-dialogs.tsx";
import { Guests } from "./guests.tsx";

function AccountRow({ account, all }: { account: UserRow; all: readonly UserRow[] }): VNode {
  const session = useSession();
  const { name, role, revoked, pinnedSlave, hasPassword, sshKeys } = account;
  const slaves = (useLive().overview?.slots ?? [])
    .filter(({ slave }) => slave?.account === name)
    .map(({ number }) => number);
  const about = dotted(
    hasPassword ? "has a password" : "no password",
    sshKeys > 0 && counted(sshKeys, "SSH key"),
    pinnedSlave !== null && `pinned to slave ${pinnedSlave}`,
  );
  const actions = revoked ? (
    <Action act={() => session.attempt(restore(session, account))}>Restore</Action>
  ) : (
    <>
      <Action act={() => session.attempt(invite(session, account))}>New link</Action>
      <Action act={() => askForPassword(session, account)}>Password</Action>
      <Action act={() => askForRights(session, all, account)}>Edit</Action>
      <Action act={() => askToRevoke(session, account)}>Revoke</Action>
    </>
  );
  return (
    <Row
      title={name}
      about={revoked ? "cannot sign in" : about}
      actions={actions}
      isFaded={revoked}
    >
      {role === "operator" && <Tag tone="notable">operator</Tag>}
      {name === session.account && <Tag>you</Tag>}
      {revoked && <Tag tone="bad">revoked</Tag>}
      {slaves.length > 0 && <Tag tone="good">at {describeSlaves(slaves)}</Tag>}
    </Row>
  );
}

export function AccountsScreen(): VNode {
  const session = useSession();
  const accounts = useResource<UserRow[]>(["users"]);
  const guests = useResource<GuestSwitch>(["guests"]);
  return (
    <Screen
      title="Accounts"
      about="Add an account and send its link. Each gets disks of its own when it first connects."
      actions={
        <button class="primary" onClick={() => askToAdd(session, accounts.data ?? [])}>
          New account
        </button>
      }
    >
      <Card title="People">
        <Loaded resource={accounts}>
          {(all) => (
            <Rows empty="">
              {all
                .filter(({ role }) => role !== "guest")
                .sort((one, other) => one.name.localeCompare(other.name))
                .map((account) => (
                  <AccountRow key={account.name} account={account} all={all} />
                ))}
            </Rows>
          )}
        </Loaded>
      </Card>
      <Loaded resource={guests}>{(rights) => <Guests {...rights} />}</Loaded>
    </Screen>
  );
}
