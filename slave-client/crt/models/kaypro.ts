// The Kaypro's built-in screen, with the attributes of the models from 1984 on.
import * as command from "../commands.ts";
import { control, type Sequence } from "../model.ts";
import { PLAIN_LOOK } from "../pen.ts";
import type { Command, Model, Terminal } from "../terminal.ts";
import { ADM3A } from "./adm3a.ts";

function* addressCursor(terminal: Terminal): Sequence {
  const row = command.decodeCoordinate(yield "printable");
  const column = command.decodeCoordinate(yield "printable");
  command.addressWithStatusLine(terminal, row, column);
}

function feature(isOn: boolean): Command {
  return command.oneOf({
    0: command.attribute("reverse", isOn),
    1: command.attribute("dim", isOn),
    2: command.attribute("blink", isOn),
    3: command.attribute("underline", isOn),
    4: command.hostMode("hiddenCursor", !isOn),
    6: isOn ? command.saveCursor : command.restoreCursor,
  });
}

// Pixel coordinates run past 127, so without bit 7 they can look like control codes.
const skipPixel = command.skip(2, "any");
const skipLine = command.skip(4, "any");

export const KAYPRO: Model = {
  ...ADM3A,
  controls: {
    ...ADM3A.controls,
    [control("W")]: command.eraseToScreenEnd,
    [control("X")]: command.eraseToLineEnd,
    [control("Z")]: ({ screen }) => {
      screen.pen.change(PLAIN_LOOK);
      screen.clear();
    },
  },
  escapes: {
    ...ADM3A.escapes,
    "=": addressCursor,
    E: command.insertLine,
    R: command.deleteLine,
    B: feature(true),
    C: feature(false),
    "*": skipPixel,
    " ": skipPixel,
    L: skipLine,
    D: skipLine,
  },
};
