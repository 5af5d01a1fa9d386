// The ADM-3A family and ANSI at once. Most codes belong to only one of them and always work. Each
// such code also tells which kind of program is running, and that settles the few that clash, the
// wrap and the keys. At an operating system's prompt the question is open again.
import { ANSI_FUNCTIONS, controlSequence } from "../ansi-functions.ts";
import * as command from "../commands.ts";
import { COLUMNS, ROWS } from "../host-window.ts";
import { control, type Sequence } from "../model.ts";
import type { Command, CommandTable, Model, Terminal } from "../terminal.ts";
import { KAYPRO } from "./kaypro.ts";
import { TELEVIDEO } from "./televideo.ts";
import { CHARACTER_SETS, SHIFT_CONTROLS, VT100, VT100_FUNCTIONS, type SetSlot } from "./vt100.ts";

/** The commands of `table` for these codes, each of which also changes to another model. */
function implying(model: () => Model, table: CommandTable, codes: Iterable<string>): CommandTable {
  const entries = [...codes].map((code): [string, Command] => [
    code,
    (terminal) => {
      terminal.model = model();
      return table[code]?.(terminal);
    },
  ]);
  return Object.fromEntries(entries);
}

const adm = (): Model => ADM_PROGRAM;
const ansi = (): Model => ANSI_PROGRAM;

/** ESC = addresses the cursor if an address follows. Otherwise it was the VT100's keypad mode. */
function* addressOrKeypad(terminal: Terminal): Sequence {
  if (terminal.model === ANSI_PROGRAM && terminal.modes.applicationArrows) {
    return;
  }
  const first = yield "printable";
  const row = command.decodeCoordinate(first);
  if (row > ROWS) {
    return first;
  }
  const second = yield "printable";
  const column = command.decodeCoordinate(second);
  if (column >= COLUMNS) {
    return first + second;
  }
  terminal.model = ADM_PROGRAM;
  command.addressWithStatusLine(terminal, row, column);
}

/** ESC ( and ESC ) choose a VT100 character set if one is named. Otherwise they set intensity. */
function setOrIntensity(slot: SetSlot, isDim: boolean): Command {
  return function* (terminal): Sequence {
    const { pen } = terminal.screen;
    const next = yield "any";
    const set = CHARACTER_SETS[next];
    // Outside an ANSI program, ESC ) A is far more often the first letter of a menu choice.
    const isUsualSet = next === "0" || (next === "B" && slot === "mainSet");
    if (set && (isUsualSet || terminal.model === ANSI_PROGRAM)) {
      terminal.model = ANSI_PROGRAM;
      pen.change({ [slot]: set });
      return;
    }
    terminal.model = ADM_PROGRAM;
    pen.setAttribute("dim", isDim);
    return next;
  };
}

/**
 * A program that is reinstalled for ANSI can keep the ADM-3A's offset of 32, as a copy of Ladder has.
 * Such a row is far below any screen, so the meaning is plain. Programs that measure the screen by
 * addressing beyond it use ESC [ H and larger numbers, and are left alone.
 */
function forgivingPosition(terminal: Terminal, parameters: number[]): void {
  const [row = -1, column = -1] = parameters.map((value) => value - command.ADDRESS_OFFSET);
  if (row >= 0 && row < ROWS && column >= 0 && column < COLUMNS) {
    terminal.screen.address(row, column);
  } else {
    ANSI_FUNCTIONS.f?.(terminal, parameters);
  }
}

// As on the Osborne, these take no cell of the screen.
const ATTRIBUTES: CommandTable = {
  j: command.attribute("reverse", true),
  k: command.attribute("reverse", false),
  l: command.attribute("underline", true),
  m: command.attribute("underline", false),
};

const SHARED_CONTROLS: CommandTable = {
  ...KAYPRO.controls,
  ...SHIFT_CONTROLS,
  ...implying(adm, KAYPRO.controls, [control("Z"), control("^")]),
};

const SHARED_ESCAPES: CommandTable = {
  ...VT100.escapes,
  ...implying(ansi, VT100.escapes, "78<>Mc"),
  ...implying(ansi, { "[": controlSequence({ ...VT100_FUNCTIONS, f: forgivingPosition }) }, "["),
  ...implying(adm, KAYPRO.escapes, "BCLR"),
  ...implying(adm, TELEVIDEO.escapes, "*+:;.?GQTWYty"),
  ...implying(adm, ATTRIBUTES, "jklm"),
  "=": addressOrKeypad,
  "(": setOrIntensity("mainSet", false),
  ")": setOrIntensity("shiftedSet", true),
};

export const AUTO: Model = {
  wrap: "deferred",
  controls: SHARED_CONTROLS,
  escapes: { ...SHARED_ESCAPES, E: command.insertLine },
  keys: KAYPRO.keys,
  atPrompt: (terminal) => (terminal.model = AUTO),
};

export const ANSI_PROGRAM: Model = { ...AUTO, escapes: SHARED_ESCAPES, keys: VT100.keys };

/** TeleVideo's keyboard lock, protect mode and blinking, which ANSI reads as longer sequences. */
const IGNORED_IN_ADM_PROGRAM = Object.fromEntries(
  [..."\"#$%&'^_X"].map((code) => [code, () => {}]),
);

export const ADM_PROGRAM: Model = {
  ...AUTO,
  wrap: "at once",
  escapes: {
    ...AUTO.escapes,
    ...IGNORED_IN_ADM_PROGRAM,
    ...implying(adm, KAYPRO.escapes, "= D"),
    ...implying(adm, TELEVIDEO.escapes, "()"),
  },
};
