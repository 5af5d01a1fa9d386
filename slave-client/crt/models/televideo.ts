// TeleVideo 912 and 920.
import * as command from "../commands.ts";
import { control, type Sequence } from "../model.ts";
import type { Attribute } from "../pen.ts";
import type { Command, Model, Terminal } from "../terminal.ts";
import { SOROC } from "./soroc.ts";

/** These attributes are stored on the screen, where each start and end takes a blank cell. */
function attributeCell(names: Attribute[], isOn: boolean): Command {
  return (terminal) => {
    const { pen } = terminal.screen;
    names.forEach((name) => pen.setAttribute(name, false));
    terminal.print(" ");
    names.forEach((name) => pen.setAttribute(name, isOn));
  };
}

const ATTRIBUTE_BITS = { invisible: 0x01, blink: 0x02, reverse: 0x04, underline: 0x08 };

/** ESC G, of the later 925 and 950 and of the ADM-31. Half intensity is apart from it. */
function* selectAttributes({ screen }: Terminal): Sequence {
  const selected = command.decodeAttributes(yield "printable", ATTRIBUTE_BITS);
  const kept = screen.pen.style.attributes.filter((name) => name === "dim");
  screen.pen.change({ attributes: [...kept, ...selected] });
}

function* selectCursor(terminal: Terminal): Sequence {
  terminal.setHostMode("hiddenCursor", (yield "printable") === "0");
}

export const TELEVIDEO: Model = {
  wrap: "at once",
  controls: {
    ...SOROC.controls,
    [control("H")]: command.leftOrPreviousLine,
    [control("V")]: command.down,
    [control("_")]: ({ screen }) => screen.newLine(),
  },
  escapes: {
    ...SOROC.escapes,
    E: command.insertLine,
    R: command.deleteLine,
    Q: command.insertCharacter,
    W: command.deleteCharacter,
    1: command.setTabStop,
    2: command.clearTabStop,
    3: command.clearTabStops,
    i: ({ screen }) => screen.tab(),
    I: ({ screen }) => screen.backTab(),
    j: attributeCell(["reverse"], true),
    k: attributeCell(["reverse"], false),
    l: attributeCell(["underline"], true),
    m: attributeCell(["underline"], false),
    "^": attributeCell(["blink"], true),
    _: attributeCell(["invisible"], true),
    q: attributeCell(["blink", "invisible"], false),
    b: command.hostMode("reverseScreen", true),
    d: command.hostMode("reverseScreen", false),
    G: selectAttributes,
    ".": selectCursor,
  },
  keys: {
    ...SOROC.keys,
    functionKeys: [..."@ABCDEFGHIJ"].map((letter) => `${control("A")}${letter}\r`),
  },
};
