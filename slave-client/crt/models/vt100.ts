// DEC VT100, with the editing functions and colours that "ANSI" programs expect as well.
import {
  ANSI_FUNCTIONS,
  controlSequence,
  modeFunctions,
  selecting,
  SHARED_PRIVATE_MODES,
  type ModeTable,
} from "../ansi-functions.ts";
import { SKIPPED_ESCAPES, SKIPPED_INTERMEDIATES } from "../ansi-syntax.ts";
import * as command from "../commands.ts";
import { CSI, LAST_ROW } from "../host-window.ts";
import { control, ESC, type Command, type Model, type Sequence } from "../model.ts";
import { ASCII, characterSet, type CharacterSet } from "../pen.ts";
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
  // The screen stays 80 columns wide, but programs count on a change of width to clear it.
  3: ({ screen }) => {
    screen.setScrollingRegion(0, LAST_ROW);
    screen.clear();
  },
  5: (terminal, isOn) => terminal.setHostMode("reverseScreen", isOn),
  6: ({ screen }, isOn) => {
    screen.addressesRegion = isOn;
    screen.address(0, 0);
  },
};

/** The command for ESC [, with any further private modes. */
export function vt100ControlSequence(moreModes: ModeTable = {}): Command {
  return controlSequence({
    ...ANSI_FUNCTIONS,
    ...modeFunctions("?", { ...PRIVATE_MODES, ...moreModes }),
    c: selecting({ 0: identify }),
  });
}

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
    "[": vt100ControlSequence({
      2: (terminal, isOn) => (terminal.model = isOn ? VT100 : VT52_MODE),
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

const VT52_MODE: Model = {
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
