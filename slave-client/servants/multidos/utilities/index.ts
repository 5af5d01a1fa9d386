// The built-in programs, by name. Each is NAME/CMD on the system disk, drive 7: a file whose few
// bytes are the trap "multidos.name". Users copy those files, so a released name stays for good.
import type { Command } from "../session.ts";
import { superbasic } from "../superbasic/index.ts";

const PROGRAMS: Readonly<Record<string, Command>> = {
  BASIC: superbasic(),
};

export const BUILT_IN_PROGRAMS: ReadonlyMap<string, Command> = new Map(Object.entries(PROGRAMS));
