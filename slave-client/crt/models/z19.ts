// Zenith Z19 (Heath H19), in its own mode and in its ANSI mode.
import {
  ANSI_FUNCTIONS,
  controlSequence,
  modeFunctions,
  SHARED_PRIVATE_MODES,
  type AnsiFunctionTable,
  type ModeTable,
} from "../ansi-functions.ts";
import { selectRendition } from "../ansi-rendition.ts";
import { SKIPPED_ESCAPES, SKIPPED_INTERMEDIATES } from "../ansi-syntax.ts";
import * as command from "../commands.ts";
import { CSI, ROWS } from "../host-window.ts";
import { ESC, type Sequence } from "../model.ts";
import { ASCII, characterSet } from "../pen.ts";
import type { Command, Model, Terminal } from "../terminal.ts";
import { useCharacterSet, VT52_ARROWS, VT52_ESCAPES } from "./vt52.ts";

const GRAPHICS = characterSet("^", "·◥│─┼┐┘└┌±→▒÷↓▗▖▘▝▀▐◤┬┤┴├╳╱╲⎺⎽▏▕¶");

/** F1 to F5, then the blue, red and white keys. */
const FUNCTION_KEY_LETTERS = [..."STUVWPQR"];

const HEATH_MODES: ModeTable = {
  5: (terminal, isOn) => terminal.setHostMode("hiddenCursor", isOn),
  8: ({ modes }, isOn) => (modes.returnFeedsLine = isOn),
  9: ({ modes }, isOn) => (modes.lineFeedReturns = isOn),
};

function heathMode(isOn: boolean): Command {
  return function* (terminal): Sequence {
    HEATH_MODES[yield "printable"]?.(terminal, isOn);
  };
}

/** A row beyond the 25th leaves the cursor on the row that it has. */
function address(terminal: Terminal, row: number, column: number): void {
  if (row > ROWS) {
    terminal.screen.moveToColumn(column);
  } else {
    command.addressWithStatusLine(terminal, row, column);
  }
}

function* addressCursor(terminal: Terminal): Sequence {
  const row = command.decodeCoordinate(yield "printable");
  address(terminal, row, command.decodeCoordinate(yield "printable"));
}

/** On the 25th line, it clears that line alone. */
function clear({ screen }: Terminal): void {
  if (!screen.isOnStatusLine) {
    screen.clear();
  }
}

function reset(terminal: Terminal): void {
  command.powerOnReset(terminal);
  terminal.model = Z19;
}

export const Z19: Model = {
  wrap: "at once",
  controls: command.TELETYPE_CONTROLS,
  escapes: {
    ...VT52_ESCAPES,
    Y: addressCursor,
    E: clear,
    b: ({ screen }) => screen.eraseInScreen("from start"),
    l: ({ screen }) => screen.eraseInLine("all"),
    o: ({ screen }) => screen.eraseInLine("from start"),
    L: command.insertLine,
    M: command.deleteLine,
    N: command.deleteCharacter,
    "@": ({ screen }) => void (screen.inserts = true),
    O: ({ screen }) => void (screen.inserts = false),
    v: ({ screen }) => void (screen.wraps = true),
    w: ({ screen }) => void (screen.wraps = false),
    F: useCharacterSet(GRAPHICS),
    G: useCharacterSet(ASCII),
    p: command.attribute("reverse", true),
    q: command.attribute("reverse", false),
    j: command.saveCursor,
    k: command.restoreCursor,
    x: heathMode(true),
    y: heathMode(false),
    r: command.skip(1), // The baud rate.
    n: (terminal) => terminal.reply(`${ESC}Y${command.encodeCursor(terminal)}`),
    Z: command.answer(`${ESC}/K`),
    z: reset,
    "<": (terminal) => void (terminal.model = Z19_ANSI),
  },
  keys: {
    ...VT52_ARROWS,
    home: `${ESC}H`,
    functionKeys: FUNCTION_KEY_LETTERS.map((letter) => ESC + letter),
  },
};

const ERASE_ALL = 2;
const RENDITION_SETS: Readonly<Record<number, Command>> = {
  10: useCharacterSet(GRAPHICS),
  11: useCharacterSet(ASCII),
};

function position(terminal: Terminal, [row, column]: number[]): void {
  address(terminal, (row || 1) - 1, (column || 1) - 1);
}

const FUNCTIONS: AnsiFunctionTable = {
  ...ANSI_FUNCTIONS,
  ...modeFunctions(">", HEATH_MODES),
  ...modeFunctions("?", {
    ...SHARED_PRIVATE_MODES,
    2: (terminal, isOn) => (terminal.model = isOn ? Z19 : Z19_ANSI),
  }),
  H: position,
  f: position,
  J: (terminal, parameters) =>
    parameters[0] === ERASE_ALL ? clear(terminal) : ANSI_FUNCTIONS.J?.(terminal, parameters),
  m: (terminal, parameters) => {
    selectRendition(terminal.screen.pen, parameters);
    parameters.forEach((code) => RENDITION_SETS[code]?.(terminal));
  },
  r: () => {}, // The baud rate, where a VT100 sets its scrolling region.
  z: reset,
};

export const Z19_ANSI: Model = {
  ...Z19,
  escapes: {
    ...SKIPPED_ESCAPES,
    ...SKIPPED_INTERMEDIATES,
    "[": controlSequence(FUNCTIONS),
    M: command.reverseLineFeed,
    7: command.saveCursor,
    8: command.restoreCursor,
  },
  keys: {
    up: `${CSI}1A`,
    down: `${CSI}1B`,
    right: `${CSI}1C`,
    left: `${CSI}1D`,
    home: `${CSI}H`,
    functionKeys: FUNCTION_KEY_LETTERS.map((letter) => `${ESC}O${letter}`),
  },
};
