// Adding and changing accounts, and the ways into them.
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { ACCOUNT_NAME_LENGTH } from "#protocol";
import type { Invitation, UserRow } from "../../http/routes/users.ts";
import { confirmLoss, openForm, tell, type FormValues } from "../parts/dialog.tsx";
import {
  CheckField,
  PasswordField,
  SelectField,
  SLAVE_NUMBERS,
  TextField,
  type Choice,
} from "../parts/fields.tsx";
import type { Session } from "../session.ts";

const ROLES: readonly Choice[] = [
  ["user", "User"],
  ["operator", "Operator: may do everything, here too"],
];

function LinkToCopy({ url }: { url: string }): VNode {
  const field = useRef<HTMLInputElement>(null);
  const [label, setLabel] = useState("Copy");
  async function copy(): Promise<void> {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(url);
      setLabel("Copied");
    } catch {
      // A page on plain HTTP has no clipboard.
      setLabel("Press Ctrl+C");
    }
  }
  return (
    <div class="one-line">
      <input ref={field} aria-label="Invitation link" value={url} readOnly />
      <button type="button" onClick={() => void copy()}>
        {label}
      </button>
    </div>
  );
}

export function showInvitation({ name, url }: Pick<Invitation, "name" | "url">): void {
  tell(
    `Send this link to ${name}`,
    <>
      <LinkToCopy url={url} />
      <p>Whoever opens it is signed in as {name}. It is shown only now; you can make another.</p>
    </>,
  );
}

function RightsFields({ accounts, own }: { accounts: readonly UserRow[]; own?: UserRow }): VNode {
  const isFree = (slave: number): boolean =>
    slave === own?.pinnedSlave || accounts.every(({ pinnedSlave }) => pinnedSlave !== slave);
  const slaves = SLAVE_NUMBERS.filter(isFree).map((slave): Choice => [slave, `Slave ${slave}`]);
  return (
    <>
      <SelectField label="Role" name="role" choices={ROLES} initial={own?.role} />
      <SelectField
        label="Pinned slave"
        name="pin"
        hint="A pinned slave is kept free for this account, from when it next connects."
        choices={[["", "None: the first that is free"], ...slaves]}
        initial={own?.pinnedSlave ?? ""}
      />
    </>
  );
}

function rightsIn(values: FormValues): object {
  return { role: values.text("role"), pinnedSlave: Number(values.text("pin")) || null };
}

export function askToAdd(session: Session, accounts: readonly UserRow[]): void {
  openForm(session, {
    title: "New account",
    body: (
      <>
        <TextField
          label="Name"
          name="name"
          hint="With no spaces."
          maxLength={ACCOUNT_NAME_LENGTH}
        />
        <RightsFields accounts={accounts} />
      </>
    ),
    verb: "Add",
    async submit(values) {
      const json = { name: values.text("name"), ...rightsIn(values) };
      showInvitation(await session.send<Invitation>("POST", ["users"], { json }));
    },
  });
}

export async function invite(session: Session, { name }: UserRow): Promise<void> {
  showInvitation(await session.send<Invitation>("POST", ["users", name, "invitations"]));
}

export function askForRights(session: Session, accounts: readonly UserRow[], own: UserRow): void {
  openForm(session, {
    title: `Role and slave of ${own.name}`,
    body: (
      <>
        <RightsFields accounts={accounts} own={own} />
        {own.role === "operator" && (
          <p>Making an operator a user reboots their terminals. Saved files are kept.</p>
        )}
      </>
    ),
    verb: "Save",
    submit: async (values) =>
      void (await session.send("PATCH", ["users", own.name], { json: rightsIn(values) })),
  });
}

export function askForPassword(session: Session, { name, hasPassword }: UserRow): void {
  openForm(session, {
    title: `Password of ${name}`,
    body: (
      <>
        <PasswordField label="New password" name="password" />
        {hasPassword && <CheckField name="noPassword">Take the password away instead</CheckField>}
        <p>
          Their terminals in other browsers end, as do calls that the old password let in. Their
          invitation links go on working.
        </p>
      </>
    ),
    verb: "Save",
    async submit(values) {
      const password = values.has("noPassword") ? null : values.exact("password");
      await session.send("PUT", ["users", name, "password"], { json: { password } });
      return `${password === null ? "Removed" : "Set"} the password of ${name}.`;
    },
  });
}

export function askToRevoke(session: Session, { name }: UserRow): void {
  confirmLoss(session, {
    title: `Revoke ${name}?`,
    body: "Their terminals are disconnected at once, and their links, password and keys stop working for good. Their segments and files are kept, and the account can be restored.",
    verb: "Revoke",
    submit: async () =>
      void (await session.send("PATCH", ["users", name], { json: { revoked: true } })),
  });
}

export async function restore(session: Session, account: UserRow): Promise<void> {
  await session.send("PATCH", ["users", account.name], { json: { revoked: false } });
  await invite(session, account);
}
