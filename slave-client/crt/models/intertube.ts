// Intertec Intertube, whose codes are those of the ADDS terminals.
import { SKIPPED_ESCAPES } from "../ansi-syntax.ts";
import * as command from "../commands.ts";
import { control, type Sequence } from "../model.ts";
import type { Model, Terminal } from "../terminal.ts";

/** The bits of the character after ESC 0. */
export const ADDS_ATTRIBUTE_BITS = {
  dim: 0x01,
  blink: 0x02,
  invisible: 0x04,
  reverse: 0x10,
  underline: 0x20,
};

const ROW_MASK = 0x1f;
const BCD_DIGIT_BITS = 4;
const BCD_DIGIT_MASK = 0x0f;

function* addressRow({ screen }: Terminal): Sequence {
  const code = (yield "any").charCodeAt(0);
  screen.address(code & ROW_MASK, screen.column);
}

function* addressColumn({ screen }: Terminal): Sequence {
  const code = (yield "any").charCodeAt(0);
  screen.moveToColumn((code >> BCD_DIGIT_BITS) * 10 + (code & BCD_DIGIT_MASK));
}

function* selectAttributes({ screen }: Terminal): Sequence {
  const attributes = command.decodeAttributes(yield "printable", ADDS_ATTRIBUTE_BITS);
  screen.pen.change({ attributes });
}

export const INTERTUBE: Model = {
  wrap: "at once",
  controls: {
    ...command.TELETYPE_CONTROLS,
    [control("A")]: command.home,
    [control("F")]: command.rightOrNextLine,
    [control("K")]: addressRow,
    [control("L")]: command.clear,
    [control("P")]: addressColumn,
    [control("U")]: command.left,
    [control("Z")]: command.up,
  },
  escapes: {
    ...SKIPPED_ESCAPES,
    Y: command.addressCursor,
    K: command.eraseToLineEnd,
    k: command.eraseToScreenEnd,
    0: selectAttributes,
  },
  keys: {
    up: control("Z"),
    down: control("J"),
    left: control("U"),
    right: control("F"),
    home: control("A"),
  },
};
