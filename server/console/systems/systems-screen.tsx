// The server's systems, which only the main system's operators manage.
import type { VNode } from "preact";
import { DEFAULT_SYSTEM } from "#protocol";
import { counted, describeBytes } from "#slave-client/hosts/browser/page/wording";
import type { RemovedSystemRow, SystemInvitation, SystemRow } from "../../http/routes/systems.ts";
import { showInvitation } from "../accounts/account-dialogs.tsx";
import { withForce } from "../disks/forcing.ts";
import { confirmLoss, openForm } from "../parts/dialog.tsx";
import { TextField } from "../parts/fields.tsx";
import { Action, Card, dotted, Loaded, Row, Rows, Screen, Tag } from "../parts/layout.tsx";
import { useResource, useSession, type Path, type Session } from "../session.ts";

async function invite(session: Session, path: Path, json?: object): Promise<void> {
  const { name, url } = await session.send<SystemInvitation>("POST", path, { json });
  showInvitation({ name: `the operator of ${name}`, url });
}

function askToCreate(session: Session): void {
  openForm(session, {
    title: "New system",
    body: <TextField label="Name" name="name" hint="Small letters, digits and dashes: class-7b." />,
    verb: "Create",
    submit: (values) => invite(session, ["systems"], { name: values.text("name") }),
  });
}

function askToRemove(session: Session, name: string): void {
  confirmLoss(session, {
    title: `Remove the system ${name}?`,
    body: "Nobody can reach it then. Its disks and accounts are kept on the server, and it can be brought back by its name.",
    verb: "Remove",
    async submit() {
      const remove = (query: { force?: true }): Promise<void> =>
        session.send("DELETE", ["systems", name], { query });
      await withForce(remove, "Disconnect");
      return `Removed ${name}.`;
    },
  });
}

function askToBringBack(session: Session, name?: string): void {
  openForm(session, {
    title: "Bring back a removed system",
    body: (
      <TextField
        label="Name"
        name="name"
        initial={name}
        hint="Its accounts and their links work again."
      />
    ),
    verb: "Bring back",
    submit: async (values) =>
      void (await session.send("POST", ["systems", values.text("name"), "restore"])),
  });
}

function RemovedSystems({ removed }: { removed: readonly RemovedSystemRow[] }): VNode {
  const session = useSession();
  return (
    <Rows empty="None has been removed.">
      {removed.map(({ name, bytes }) => (
        <Row
          key={name}
          title={`${name} (removed)`}
          about={`kept on the server, in ${describeBytes(bytes)}`}
          actions={<Action act={() => askToBringBack(session, name)}>Restore</Action>}
          isFaded
        />
      ))}
    </Rows>
  );
}

function SystemLine({ system }: { system: SystemRow }): VNode {
  const session = useSession();
  const { name, slaves, accounts, problem } = system;
  const newLink = (): void => session.attempt(invite(session, ["systems", name, "invitations"]));
  return (
    <Row
      title={name}
      about={problem ?? dotted(counted(accounts, "account"), counted(slaves, "terminal"))}
      actions={
        name !== DEFAULT_SYSTEM && (
          <>
            {problem === null && <Action act={newLink}>Operator's link</Action>}
            <Action act={() => askToRemove(session, name)}>Remove</Action>
          </>
        )
      }
    >
      {name === DEFAULT_SYSTEM && <Tag>this one</Tag>}
      {problem !== null && <Tag tone="bad">not running</Tag>}
    </Row>
  );
}

export function SystemsScreen(): VNode {
  const session = useSession();
  return (
    <Screen
      title="Systems"
      about="Give each class or club a system: 16 slaves, disks, accounts and a console of its own."
      actions={
        <>
          <button onClick={() => askToBringBack(session)}>Bring one back</button>
          <button class="primary" onClick={() => askToCreate(session)}>
            New system
          </button>
        </>
      }
    >
      <Card title="On this server">
        <Loaded resource={useResource<SystemRow[]>(["systems"])}>
          {(systems) => (
            <Rows empty="">
              {systems.map((system) => (
                <SystemLine key={system.name} system={system} />
              ))}
            </Rows>
          )}
        </Loaded>
      </Card>
      <Card title="Removed">
        <Loaded resource={useResource<RemovedSystemRow[]>(["removed-systems"])}>
          {(removed) => <RemovedSystems removed={removed} />}
        </Loaded>
      </Card>
    </Screen>
  );
}
