import { DEFAULT_SYSTEM } from "#protocol";
import type { SystemInvitation, SystemRemoval, SystemRow } from "../../http/routes/systems.ts";
import { checkSystemName } from "../../settings/data-folder.ts";
import { findMaster, type ApiRequest, type MasterFlags } from "../api-client.ts";
import { printJson, printLine, printTable } from "../output.ts";

interface Flags extends MasterFlags {
  readonly json?: boolean;
  readonly force?: boolean;
}

/** Always of the main system, whichever one MDZOS_SYSTEM names. */
function ask<Result>(flags: Flags, path: string[], request?: ApiRequest): Promise<Result> {
  return findMaster({ ...flags, system: DEFAULT_SYSTEM }).json(["systems", ...path], request);
}

function printInvitation(invitation: SystemInvitation, flags: Flags): void {
  if (flags.json) {
    return printJson(invitation);
  }
  printLine(`Sign in to ${invitation.name} as ${invitation.operator}: ${invitation.url}`);
}

export async function listSystems(flags: Flags): Promise<void> {
  const systems = await ask<SystemRow[]>(flags, []);
  if (flags.json) {
    return printJson(systems);
  }
  printTable(
    ["NAME", "SLAVES", "ACCOUNTS", "STATE"],
    systems.map((row) => [row.name, row.slaves, row.accounts, row.problem ?? "running"]),
  );
}

export async function createSystem(name: string, flags: Flags): Promise<void> {
  printInvitation(await ask(flags, [], { method: "POST", json: { name } }), flags);
}

export async function inviteOperator(name: string, flags: Flags): Promise<void> {
  const path = [checkSystemName(name), "invitations"];
  printInvitation(await ask(flags, path, { method: "POST" }), flags);
}

export async function removeSystem(name: string, flags: Flags): Promise<void> {
  const { keptAs } = await ask<SystemRemoval>(flags, [checkSystemName(name)], {
    method: "DELETE",
    query: { force: flags.force },
  });
  printLine(`Removed ${name}. Its file is kept as ${keptAs}.`);
  printLine(`"mdzos system restore ${name}" brings it back.`);
}

export async function restoreSystem(name: string, flags: Flags): Promise<void> {
  await ask(flags, [checkSystemName(name), "restore"], { method: "POST" });
  printLine(`${name} is running again.`);
}
