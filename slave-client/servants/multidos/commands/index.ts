// The library commands, by name.
import type { Task } from "#task";
import { printScreen } from "../calls/device-calls.ts";
import { loadProgram } from "../calls/loader.ts";
import { PROGRAM_EXTENSION } from "../calls/run-program.ts";
import { debugCommand } from "../debug/index.ts";
import { filespecOf, readArguments } from "../dos/arguments.ts";
import type { Command, Session } from "../session.ts";
import { auto, build, doFile } from "./automation.ts";
import { inColumns } from "./columns.ts";
import { device, link, route } from "./devices.ts";
import { dir, free } from "./dir.ts";
import { assign, clearDisk, config } from "./drive-commands.ts";
import { append, dump, kill, patch, rename, restore } from "./files.ts";
import { forms } from "./forms.ts";
import { keybrd } from "./keybrd.ts";
import { list, print } from "./list.ts";
import { attrib, prot } from "./protection.ts";
import { RESTART_COMMANDS } from "./restart.ts";
import { setcom } from "./setcom.ts";
import { SETTING_COMMANDS } from "./settings.ts";
import { sharedCommand } from "./shared.ts";

const NAME_WIDTH = 8;

function onlyForHardware(name: string): Command {
  return ({ console }) => console.printLine(`${name} only tends physical drives.`);
}

function* load(session: Session, tail: string): Task<void> {
  const [word] = readArguments(tail, 1).words;
  yield* loadProgram(session, filespecOf(session, word, PROGRAM_EXTENSION));
}

const COMMANDS: Readonly<Record<string, Command>> = {
  ...RESTART_COMMANDS,
  ...SETTING_COMMANDS,
  APPEND: append,
  ASSIGN: assign,
  ATTRIB: attrib,
  AUTO: auto,
  BUILD: build,
  CLRDSK: clearDisk,
  CONFIG: config,
  DDAM: onlyForHardware("DDAM"),
  DEBUG: debugCommand,
  DEVICE: device,
  DIR: dir,
  DO: doFile,
  DUMP: dump,
  FORMS: forms,
  FREE: free,
  KEYBRD: keybrd,
  KILL: kill,
  LIB: ({ console, display }) =>
    console.printLines(inColumns([...LIBRARY.keys()].sort(), NAME_WIDTH, display.ram.columns)),
  LINK: link,
  LIST: list,
  LOAD: load,
  PATCH: patch,
  PRINT: print,
  PROT: prot,
  RENAME: rename,
  RESTOR: restore,
  ROUTE: route,
  SCREEN: (session) => printScreen(session, false),
  SEND: sharedCommand("send"),
  SETCOM: setcom,
  SKIP: onlyForHardware("SKIP"),
  WHO: sharedCommand("who"),
};

export const LIBRARY: ReadonlyMap<string, Command> = new Map(Object.entries(COMMANDS));
