import type { Invitation, UserRow } from "../../http/routes/users.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { printJson, printLine, printTable } from "../output.ts";

interface UserFlags extends MasterFlags {
  readonly json?: boolean;
  readonly operator?: boolean;
  readonly slave?: number;
}

function printInvitation(invitation: Invitation, flags: UserFlags): void {
  if (flags.json) {
    return printJson(invitation);
  }
  printLine(`Whoever opens this link is signed in as ${invitation.name} (${invitation.role}):`);
  printLine(invitation.url);
}

export async function addUser(name: string, flags: UserFlags): Promise<void> {
  const json = { name, role: flags.operator ? "operator" : "user", pinnedSlave: flags.slave };
  printInvitation(await findMaster(flags).json(["users"], { method: "POST", json }), flags);
}

export async function inviteUser(name: string, flags: UserFlags): Promise<void> {
  printInvitation(
    await findMaster(flags).json(["users", name, "invitations"], { method: "POST" }),
    flags,
  );
}

export async function listUsers(flags: UserFlags): Promise<void> {
  const users = await findMaster(flags).json<UserRow[]>(["users"]);
  if (flags.json) {
    return printJson(users);
  }
  printTable(
    ["NAME", "ROLE", "SLAVE"],
    users.map((user) => [user.name, user.role, String(user.pinnedSlave ?? "")]),
  );
}

export async function pinUser(
  name: string,
  slave: number | undefined,
  flags: MasterFlags,
): Promise<void> {
  const user = await findMaster(flags).json<UserRow>(["users", name], {
    method: "PATCH",
    json: { pinnedSlave: slave ?? null },
  });
  printLine(
    slave === undefined
      ? `${user.name} takes any free slave.`
      : `Slave ${slave} is kept for ${user.name}.`,
  );
}
