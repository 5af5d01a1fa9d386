// Lear Siegler ADM-3A, which the Soroc, the TeleVideo and the Kaypro all extend.
import { SKIPPED_ESCAPES } from "../ansi-syntax.ts";
import * as command from "../commands.ts";
import { control } from "../model.ts";
import type { Model } from "../terminal.ts";

export const ADM3A: Model = {
  wrap: "at once",
  controls: {
    ...command.TELETYPE_CONTROLS,
    [control("K")]: command.up,
    [control("L")]: command.rightOrNextLine,
    [control("Z")]: command.clear,
    [control("^")]: command.home,
  },
  escapes: {
    ...SKIPPED_ESCAPES,
    "=": command.addressCursor,
    // The attributes and cursor shapes of its descendants.
    B: command.skip(1),
    C: command.skip(1),
    G: command.skip(1),
    ".": command.skip(1),
  },
  keys: {
    up: control("K"),
    down: control("J"),
    left: control("H"),
    right: control("L"),
    home: control("^"),
  },
};
