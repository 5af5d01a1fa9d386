// ADDS Viewpoint.
import * as command from "../commands.ts";
import { LAST_ROW } from "../host-window.ts";
import { control, type Sequence } from "../model.ts";
import type { Model, Terminal } from "../terminal.ts";
import { ADDS_ATTRIBUTE_BITS, INTERTUBE } from "./intertube.ts";

function tag({ screen, modes }: Terminal, isTagging: boolean): void {
  modes.isTagging = isTagging;
  screen.pen.change({ attributes: isTagging ? modes.tagAttributes : [] });
}

function* selectTagAttributes(terminal: Terminal): Sequence {
  const selector = yield "printable";
  terminal.modes.tagAttributes = command.decodeAttributes(selector, ADDS_ATTRIBUTE_BITS);
  tag(terminal, terminal.modes.isTagging);
}

export const VIEWPOINT: Model = {
  wrap: "at once",
  controls: {
    ...INTERTUBE.controls,
    // A Viewpoint that scrolls has its home at the lower left.
    [control("A")]: ({ screen }) => screen.address(LAST_ROW, 0),
    [control("N")]: (terminal) => tag(terminal, true),
    [control("O")]: (terminal) => tag(terminal, false),
  },
  escapes: {
    ...INTERTUBE.escapes,
    0: selectTagAttributes,
    M: command.insertLine,
    l: command.deleteLine,
  },
  keys: {
    ...INTERTUBE.keys,
    functionKeys: [...'12!"#'].map((character) => control("B") + character),
  },
};
