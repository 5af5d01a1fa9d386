// The library commands, by name.
import { printScreen } from "../dos/device-calls.ts";
import type { Command } from "../session.ts";
import { inColumns } from "./columns.ts";
import { RESTART_COMMANDS } from "./restart.ts";
import { SETTING_COMMANDS } from "./settings.ts";
import { sharedCommand } from "./shared.ts";

const NAME_WIDTH = 8;

function onlyForHardware(name: string): Command {
  return ({ console }) => console.printLine(`${name} only tends physical drives.`);
}

const COMMANDS: Readonly<Record<string, Command>> = {
  ...RESTART_COMMANDS,
  ...SETTING_COMMANDS,
  DDAM: onlyForHardware("DDAM"),
  LIB: ({ console, display }) =>
    console.printLines(inColumns([...LIBRARY.keys()].sort(), NAME_WIDTH, display.ram.columns)),
  SCREEN: (session) => printScreen(session, false),
  SEND: sharedCommand("send"),
  SKIP: onlyForHardware("SKIP"),
  WHO: sharedCommand("who"),
};

export const LIBRARY: ReadonlyMap<string, Command> = new Map(Object.entries(COMMANDS));
