// The built-in programs, by name. Each is NAME/CMD on the system disk, drive 7: a file whose few
// bytes are the trap "multidos.name". Users copy those files, so a released name stays for good.
import { withoutMinidos } from "../dialogue.ts";
import { sharedCommand } from "../commands/shared.ts";
import type { Command, Language } from "../session.ts";
import { backup } from "./backup.ts";
import { cat } from "./cat.ts";
import { cdir } from "./cdir.ts";
import { copy } from "./copy.ts";
import { fmap } from "./fmap.ts";
import { format } from "./format.ts";
import { gr } from "./gr.ts";
import { help } from "./help/index.ts";
import { lo } from "./lo.ts";
import { mem } from "./mem.ts";
import { memdisk } from "./memdisk.ts";
import { prt } from "./prt.ts";
import { rs } from "./rs.ts";
import { spool } from "./spool.ts";
import { vfu } from "./vfu/index.ts";
import { zap } from "./zap/index.ts";

function onlyTends(name: string, what = "physical drives"): Command {
  return ({ console }) => console.printLine(`${name} only tends ${what}.`);
}

const PROGRAMS: Readonly<Record<string, Command>> = {
  BACKUP: (session, tail) => withoutMinidos(session, backup(session, tail)),
  CAT: cat,
  CDIR: cdir,
  CONVERT: onlyTends("CONVERT"),
  COPY: copy,
  DBLFIX: onlyTends("DBLFIX"),
  DDT: onlyTends("DDT"),
  FMAP: fmap,
  FORMAT: format,
  GR: gr,
  HELP: help,
  LO: lo,
  MEM: mem,
  MEMDISK: memdisk,
  PRT: prt,
  RS: rs,
  SPOOL: spool,
  TAPE: onlyTends("TAPE", "cassette tape"),
  UNERASE: sharedCommand("unerase"),
  VFU: vfu,
  ZAP: zap,
};

/** The utilities and the language's programs, in the order of the system disk's directory. */
export function builtInPrograms(language: Language): ReadonlyMap<string, Command> {
  const programs = Object.entries({ ...PROGRAMS, ...language.programs });
  return new Map(programs.sort(([first], [second]) => (first < second ? -1 : 1)));
}
