// DEC VT100, with the editing functions and colours that "ANSI" programs expect as well.
import {
  ANSI_FUNCTIONS,
  controlSequence,
  modeFunctions,
  selecting,
  SHARED_PRIVATE_MODES,
  type AnsiFunctionTable,
  type ModeTable,
} from "../ansi-functions.ts";
import { SKIPPED_ESCAPES, SKIPPED_INTERMEDIATES } from "../ansi-syntax.ts";
import * as command from "../commands.ts";
import { COLUMNS, CSI, WIDE_COLUMNS } from "../host-window.ts";
import { control, ESC, type Sequence } from "../model.ts";
import { ASCII, characterSet, type CharacterSet } from "../pen.ts";
import type { Command, Model } from "../terminal.ts";
import { useCharacterSet, VT52_ARROWS, VT52_ESCAPES } from "./vt52.ts";

const GRAPHICS = characterSet("_", " ◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·");

/** By the character after ESC ( or ESC ). */
export const CHARACTER_SETS: Readonly<Record<string, CharacterSet>> = {
  A: { "#": "£" },
  B: ASCII,
  0: GRAPHICS,
  1: ASCII,
  2: GRAPHICS,
};

export type SetSlot = "mainSet" | "shiftedSet";

function designate(slot: SetSlot): Command {
  return function* ({ screen }): Sequence {
    screen.pen.change({ [slot]: CHARACTER_SETS[yield "printable"] ?? ASCII });
  };
}

/** "A VT100 with the advanced video option." */
const identify = command.answer(`${CSI}?1;2c`);

const PRIVATE_MODES: ModeTable = {
  ...SHARED_PRIVATE_MODES,
  1: ({ modes }, isOn) => (modes.applicationArrows = isOn),
  3: ({ screen }, isOn) => screen.setWidth(isOn ? WIDE_COLUMNS : COLUMNS),
  5: (terminal, isOn) => terminal.setHostMode("reverseScreen", isOn),
  6: ({ screen }, isOn) => {
    screen.addressesRegion = isOn;
    screen.address(0, 0);
  },
};

export const VT100_FUNCTIONS: AnsiFunctionTable = {
  ...ANSI_FUNCTIONS,
  ...modeFunctions("?", PRIVATE_MODES),
  c: selecting({ 0: identify }),
};

export const SHIFT_CONTROLS: Model["controls"] = {
  [control("N")]: ({ screen }) => screen.pen.change({ isShifted: true }),
  [control("O")]: ({ screen }) => screen.pen.change({ isShifted: false }),
};

export const VT100: Model = {
  wrap: "deferred",
  controls: {
    ...command.TELETYPE_CONTROLS,
    ...SHIFT_CONTROLS,
    [control("K")]: command.lineFeed,
    [control("L")]: command.lineFeed,
  },
  escapes: {
    ...SKIPPED_ESCAPES,
    ...SKIPPED_INTERMEDIATES,
    "[": controlSequence({
      ...VT100_FUNCTIONS,
      ...modeFunctions("?", {
        ...PRIVATE_MODES,
        2: (terminal, isOn) => (terminal.model = isOn ? VT100 : VT52_MODE),
      }),
    }),
    "(": designate("mainSet"),
    ")": designate("shiftedSet"),
    "=": command.hostMode("applicationKeypad", true),
    ">": command.hostMode("applicationKeypad", false),
    7: command.saveCursor,
    8: ({ screen }) => {
      screen.restoreCursor();
      screen.restoreStyle();
    },
    D: ({ screen }) => screen.lineFeed(),
    E: ({ screen }) => screen.newLine(),
    H: command.setTabStop,
    M: command.reverseLineFeed,
    Z: identify,
    c: command.powerOnReset,
  },
  keys: {
    up: `${CSI}A`,
    down: `${CSI}B`,
    right: `${CSI}C`,
    left: `${CSI}D`,
    home: `${CSI}H`,
    // PF1 to PF4, then the keypad keys that terminfo counts as F5 to F10.
    functionKeys: [..."PQRStuvlwx"].map((letter) => `${ESC}O${letter}`),
  },
};

export const VT52_MODE: Model = {
  wrap: "deferred",
  controls: command.TELETYPE_CONTROLS,
  escapes: {
    ...VT52_ESCAPES,
    F: useCharacterSet(GRAPHICS),
    G: useCharacterSet(ASCII),
    Z: command.answer(`${ESC}/Z`),
    "<": (terminal) => void (terminal.model = VT100),
  },
  keys: { ...VT52_ARROWS, functionKeys: [..."PQRS"].map((letter) => ESC + letter) },
};
