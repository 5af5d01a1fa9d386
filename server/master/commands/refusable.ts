// What the editors' commands share: a refusal becomes a code, and its reason is kept for Command 36.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { MenuCode, type CommandLayout } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import type { Slave } from "../slave.ts";
import type { CommandHandler, Request } from "./handler.ts";

const reasons = new WeakMap<Slave, string>();

export function lastReasonFor(slave: Slave): string {
  return reasons.get(slave) ?? "The master could not write to its disk.";
}

export function requireOperator(slave: Slave, deed: string): void {
  if (!isOperator(slave)) {
    throw new RefusedError("forbidden", `Only an operator may ${deed}.`);
  }
}

/** `perform` gives the code, or nothing for success. `blanks` are secrets to keep out of answers. */
export function refusable<Values extends { code: number }>(
  layout: CommandLayout<Values>,
  perform: (request: Request) => number | void,
  blanks: Partial<Values> = {},
): CommandHandler {
  const answer = (command: Uint8Array, code: number): void =>
    layout.write(command, { ...blanks, code });
  return {
    number: layout.number,
    handle(request) {
      reasons.delete(request.slave);
      try {
        answer(request.command, perform(request) ?? MenuCode.ok);
      } catch (error) {
        if (!(error instanceof RefusedError || error instanceof DiskError)) {
          throw error;
        }
        reasons.set(request.slave, error.message);
        answer(request.command, MenuCode.refused);
      }
    },
    fail: (command) => answer(command, MenuCode.refused),
  };
}
