// The commands that the models' tables are made of.
import { COLUMNS, ROWS } from "./host-window.ts";
import { control, type Sequence, type Wanted } from "./model.ts";
import type { Attribute } from "./pen.ts";
import type { Command, CommandTable, HostMode, Terminal } from "./terminal.ts";

/** Rows and columns are sent as one character each, with a space for the first. */
export const ADDRESS_OFFSET = 0x20;

export function decodeCoordinate(character: string): number {
  return character.charCodeAt(0) - ADDRESS_OFFSET;
}

/** The cursor's row and column, in the form that addresses it. */
export function encodeCursor({ screen }: Terminal): string {
  const { row, column } = screen.locate();
  return String.fromCharCode(row + ADDRESS_OFFSET, column + ADDRESS_OFFSET);
}

export function* addressCursor({ screen }: Terminal): Sequence {
  const row = decodeCoordinate(yield "printable");
  const column = decodeCoordinate(yield "printable");
  screen.address(row, column);
}

export function addressWithStatusLine({ screen }: Terminal, row: number, column: number): void {
  if (row === ROWS) {
    screen.enterStatusLine();
  } else {
    screen.address(row, column);
  }
}

export const home: Command = ({ screen }) => screen.address(0, 0);
export const up: Command = ({ screen }) => screen.moveUp(1);
export const down: Command = ({ screen }) => screen.moveDown(1);
export const left: Command = ({ screen }) => screen.moveToColumn(screen.column - 1);
export const right: Command = ({ screen }) => screen.moveToColumn(screen.column + 1);

export const leftOrPreviousLine: Command = ({ screen }) => {
  if (screen.column > 0) {
    screen.moveToColumn(screen.column - 1);
  } else if (screen.locate().row > 0) {
    screen.moveUp(1);
    screen.moveToColumn(screen.lastColumn);
  }
};

export const rightOrNextLine: Command = ({ screen }) => {
  if (screen.column < screen.lastColumn) {
    screen.moveToColumn(screen.column + 1);
  } else {
    screen.newLine();
  }
};

export const lineFeed: Command = ({ screen, modes }) =>
  modes.lineFeedReturns ? screen.newLine() : screen.lineFeed();
const carriageReturn: Command = ({ screen, modes }) =>
  modes.returnFeedsLine ? screen.newLine() : screen.moveToColumn(0);
export const reverseLineFeed: Command = ({ screen }) => screen.reverseLineFeed();

export const clear: Command = ({ screen }) => screen.clear();
export const eraseToLineEnd: Command = ({ screen }) => screen.eraseInLine("to end");
export const eraseToScreenEnd: Command = ({ screen }) => screen.eraseInScreen("to end");
export const insertLine: Command = ({ screen }) => screen.insertLines(1);
export const deleteLine: Command = ({ screen }) => screen.deleteLines(1);
export const insertCharacter: Command = ({ screen }) => screen.insertCharacters(1);
export const deleteCharacter: Command = ({ screen }) => screen.deleteCharacters(1);
export const saveCursor: Command = ({ screen }) => screen.saveCursor();
export const restoreCursor: Command = ({ screen }) => screen.restoreCursor();
export const clearTabStops: Command = ({ screen }) => screen.tabStops.clear();

export const setTabStop: Command = ({ screen }) => {
  screen.tabStops.add(screen.column);
};

export const clearTabStop: Command = ({ screen }) => {
  screen.tabStops.delete(screen.column);
};

export const powerOnReset: Command = (terminal) => {
  terminal.resetModes();
  terminal.screen.setWidth(COLUMNS);
};

export function attribute(name: Attribute, isOn: boolean): Command {
  return ({ screen }) => screen.pen.setAttribute(name, isOn);
}

/** The attributes whose bits are set in a character's code. */
export function decodeAttributes(
  character: string,
  bits: Partial<Record<Attribute, number>>,
): Attribute[] {
  const code = character.charCodeAt(0);
  return (Object.keys(bits) as Attribute[]).filter((name) => code & (bits[name] ?? 0));
}

export function hostMode(mode: HostMode, isOn: boolean): Command {
  return (terminal) => terminal.setHostMode(mode, isOn);
}

export function answer(text: string): Command {
  return (terminal) => terminal.reply(text);
}

/** A command that one more character selects. */
export function oneOf(table: CommandTable): Command {
  return function* (terminal): Sequence {
    table[yield "printable"]?.(terminal);
  };
}

/** A command without effect here, whose arguments must still not show. */
export function skip(argumentCount: number, wanted: Wanted = "printable"): Command {
  return function* (): Sequence {
    for (let index = 0; index < argumentCount; index++) {
      yield wanted;
    }
  };
}

export const TELETYPE_CONTROLS: CommandTable = {
  [control("G")]: ({ host }) => host.send(control("G")),
  [control("H")]: left,
  [control("I")]: ({ screen }) => screen.tab(),
  [control("J")]: lineFeed,
  [control("M")]: carriageReturn,
};
