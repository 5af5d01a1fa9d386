// KEYBRD: how the keyboard and the screen are at the next boot.
import type { Task } from "#task";
import { readArguments } from "../dos/arguments.ts";
import type { Session } from "../session.ts";
import { openBootDisk, readSettings, saveSettings, spellSwitch } from "./saved-settings.ts";

const MAX_CHARACTER = 0xff;

interface Keyboard {
  readonly cursor: number;
  readonly isLowerCase: boolean;
  readonly hasEightyColumns: boolean;
  readonly convertsGraphics: boolean;
}

const USUAL: Keyboard = {
  cursor: 0xb0,
  isLowerCase: false,
  hasEightyColumns: false,
  convertsGraphics: false,
};

function changed(old: Keyboard, tail: string): Keyboard {
  const { parameters } = readArguments(tail, 0, ["C", "L", "W", "E"]);
  return {
    cursor: parameters.number("C", 0, MAX_CHARACTER) ?? old.cursor,
    isLowerCase: parameters.switch("L") ?? old.isLowerCase,
    hasEightyColumns: parameters.switch("W") ?? old.hasEightyColumns,
    convertsGraphics: parameters.switch("E") ?? old.convertsGraphics,
  };
}

export function applySavedKeyboard({ memory, display, devices }: Session, tail: string): void {
  const keyboard = changed(USUAL, tail);
  memory.writeByte(display.switches.cursorCharacterAddress, keyboard.cursor);
  display.switches.set("lowerCase", keyboard.isLowerCase);
  devices.printer.convertsGraphics = keyboard.convertsGraphics;
  if (keyboard.hasEightyColumns) {
    display.driver.setColumns(80);
  }
}

export function* keybrd(session: Session, tail: string): Task<void> {
  const disk = yield* openBootDisk(session);
  const saved = (yield* readSettings(disk)).find(({ name }) => name === "KEYBRD");
  const keyboard = changed(changed(USUAL, saved?.tail ?? ""), tail);
  const values = {
    C: keyboard.cursor,
    L: spellSwitch(keyboard.isLowerCase),
    W: spellSwitch(keyboard.hasEightyColumns),
    E: spellSwitch(keyboard.convertsGraphics),
  };
  if (tail !== "") {
    const list = Object.entries(values).map(([name, value]) => `${name}=${value}`);
    yield* saveSettings(session, "KEYBRD", [`(${list.join(",")})`]);
  }
  yield* session.console.printLines([
    "At the next boot:",
    `Cursor character (C) = ${values.C}`,
    `Lower case (L) = ${values.L}`,
    `80 columns (W) = ${values.W}`,
    `Epson graphics (E) = ${values.E}`,
  ]);
}
