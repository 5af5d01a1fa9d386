// The ESC [ functions that the VT100 and the Z19's ANSI mode share, with the VT102's editing.
import { selectRendition } from "./ansi-rendition.ts";
import { readControlSequence } from "./ansi-syntax.ts";
import { answer, clearTabStop, clearTabStops, restoreCursor, saveCursor } from "./commands.ts";
import { CSI, ROWS } from "./host-window.ts";
import type { Sequence } from "./model.ts";
import type { Extent, Screen } from "./screen.ts";
import type { Command, CommandTable, Terminal } from "./terminal.ts";

export type AnsiFunction = (terminal: Terminal, parameters: number[]) => void;
export type AnsiFunctionTable = Readonly<Record<string, AnsiFunction>>;
export type ModeTable = Readonly<Record<string, (terminal: Terminal, isOn: boolean) => void>>;

const EXTENTS: readonly Extent[] = ["to end", "from start", "all"];

/** The command for ESC [. */
export function controlSequence(functions: AnsiFunctionTable): Command {
  return function* (terminal): Sequence {
    const sequence = yield* readControlSequence();
    if (sequence) {
      functions[sequence.name]?.(terminal, sequence.parameters);
    }
  };
}

/** The pair of functions that set and reset the modes behind a private marker. */
export function modeFunctions(marker: string, modes: ModeTable): AnsiFunctionTable {
  function turn(isOn: boolean): AnsiFunction {
    return (terminal, parameters) => parameters.forEach((mode) => modes[mode]?.(terminal, isOn));
  }
  return { [`${marker}h`]: turn(true), [`${marker}l`]: turn(false) };
}

/** A function whose parameter selects a command. */
export function selecting(commands: CommandTable): AnsiFunction {
  return (terminal, [selector = 0]) => void commands[selector]?.(terminal);
}

/** A function whose parameter counts from 1, and is 1 when omitted. */
function counted(act: (screen: Screen, count: number) => void): AnsiFunction {
  return ({ screen }, [count]) => act(screen, count || 1);
}

function erasing(erase: (screen: Screen, extent: Extent) => void): AnsiFunction {
  return ({ screen }, [selector = 0]) => {
    const extent = EXTENTS[selector];
    if (extent) {
      erase(screen, extent);
    }
  };
}

const position: AnsiFunction = ({ screen }, [row, column]) =>
  screen.address((row || 1) - 1, (column || 1) - 1);

const reportCursor: Command = (terminal) => {
  const { row, column } = terminal.screen.locate();
  terminal.reply(`${CSI}${row + 1};${column + 1}R`);
};

const STANDARD_MODES: ModeTable = {
  4: ({ screen }, isOn) => (screen.inserts = isOn),
  20: ({ modes }, isOn) => (modes.lineFeedReturns = isOn),
};

export const SHARED_PRIVATE_MODES: ModeTable = {
  7: ({ screen }, isOn) => (screen.wraps = isOn),
  25: (terminal, isOn) => terminal.setHostMode("hiddenCursor", !isOn),
};

export const ANSI_FUNCTIONS: AnsiFunctionTable = {
  "@": counted((screen, count) => screen.insertCharacters(count)),
  A: counted((screen, count) => screen.moveUp(count)),
  B: counted((screen, count) => screen.moveDown(count)),
  C: counted((screen, count) => screen.moveToColumn(screen.column + count)),
  D: counted((screen, count) => screen.moveToColumn(screen.column - count)),
  E: counted((screen, count) => {
    screen.moveDown(count);
    screen.moveToColumn(0);
  }),
  F: counted((screen, count) => {
    screen.moveUp(count);
    screen.moveToColumn(0);
  }),
  G: counted((screen, column) => screen.moveToColumn(column - 1)),
  H: position,
  J: erasing((screen, extent) => screen.eraseInScreen(extent)),
  K: erasing((screen, extent) => screen.eraseInLine(extent)),
  L: counted((screen, count) => screen.insertLines(count)),
  M: counted((screen, count) => screen.deleteLines(count)),
  P: counted((screen, count) => screen.deleteCharacters(count)),
  X: counted((screen, count) => screen.eraseCharacters(count)),
  d: counted((screen, row) => screen.address(row - 1, screen.column)),
  f: position,
  g: selecting({ 0: clearTabStop, 3: clearTabStops }),
  m: ({ screen }, parameters) => selectRendition(screen.pen, parameters),
  n: selecting({ 5: answer(`${CSI}0n`), 6: reportCursor }),
  r: ({ screen }, [top, bottom]) => screen.setScrollingRegion((top || 1) - 1, (bottom || ROWS) - 1),
  s: saveCursor,
  u: restoreCursor,
  ...modeFunctions("", STANDARD_MODES),
};
