import type { GuestSwitch, Invitation, UserRow } from "../../http/routes/users.ts";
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
    ["NAME", "ROLE", "SLAVE", "PASSWORD", "KEYS"],
    users.map((user) => [
      user.name,
      user.revoked ? "revoked" : user.role,
      String(user.pinnedSlave ?? ""),
      user.hasPassword ? "set" : "",
      user.sshKeys,
    ]),
  );
}

function changeUser(name: string, json: Partial<UserRow>, flags: MasterFlags): Promise<UserRow> {
  return findMaster(flags).json(["users", name], { method: "PATCH", json });
}

export async function pinUser(
  name: string,
  slave: number | undefined,
  flags: MasterFlags,
): Promise<void> {
  const user = await changeUser(name, { pinnedSlave: slave ?? null }, flags);
  printLine(
    slave === undefined
      ? `${user.name} takes any free slave.`
      : `Slave ${slave} is kept for ${user.name}.`,
  );
}

export async function setRole(
  name: string,
  role: UserRow["role"],
  flags: MasterFlags,
): Promise<void> {
  const user = await changeUser(name, { role }, flags);
  printLine(`${user.name} is ${role === "operator" ? "an operator" : "a user"}.`);
}

export async function revokeUser(name: string, flags: MasterFlags): Promise<void> {
  const user = await changeUser(name, { revoked: true }, flags);
  printLine(`${user.name} is revoked: no link, password or key works now. The files are kept.`);
}

export async function restoreUser(name: string, flags: UserFlags): Promise<void> {
  await changeUser(name, { revoked: false }, flags);
  await inviteUser(name, flags);
}

export async function switchGuests(
  position: string | undefined,
  flags: MasterFlags & { readonly write?: boolean },
): Promise<void> {
  const json = { allowed: position && position === "on", mayWrite: flags.write };
  const isAsking = position === undefined && flags.write === undefined;
  const { allowed, mayWrite } = await findMaster(flags).json<GuestSwitch>(
    ["guests"],
    isAsking ? {} : { method: "PUT", json },
  );
  const rights = allowed && mayWrite ? ", and may change shared files" : "";
  printLine(`Guests are ${allowed ? "on" : "off"}${rights}.`);
}
