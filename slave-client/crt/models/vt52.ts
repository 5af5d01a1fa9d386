// The DEC VT52's codes, which the Z19 extends and the VT100 keeps as a mode.
import { SKIPPED_ESCAPES } from "../ansi-syntax.ts";
import * as command from "../commands.ts";
import { ESC, type Keyboard } from "../model.ts";
import type { CharacterSet } from "../pen.ts";
import type { Command, CommandTable } from "../terminal.ts";

export function useCharacterSet(mainSet: CharacterSet): Command {
  return ({ screen }) => screen.pen.change({ mainSet });
}

export const VT52_ESCAPES: CommandTable = {
  ...SKIPPED_ESCAPES,
  A: command.up,
  B: command.down,
  C: command.right,
  D: command.left,
  H: command.home,
  I: command.reverseLineFeed,
  J: command.eraseToScreenEnd,
  K: command.eraseToLineEnd,
  Y: command.addressCursor,
};

export const VT52_ARROWS: Keyboard = {
  up: `${ESC}A`,
  down: `${ESC}B`,
  right: `${ESC}C`,
  left: `${ESC}D`,
};
