// Soroc IQ-120. Protected text is shown dim, but is not protected.
import * as command from "../commands.ts";
import type { Model } from "../terminal.ts";
import { ADM3A } from "./adm3a.ts";

export const SOROC: Model = {
  ...ADM3A,
  escapes: {
    ...ADM3A.escapes,
    "*": command.clear,
    "+": command.clear,
    ":": command.clear,
    ";": command.clear,
    T: command.eraseToLineEnd,
    t: command.eraseToLineEnd,
    Y: command.eraseToScreenEnd,
    y: command.eraseToScreenEnd,
    ")": command.attribute("dim", true),
    "(": command.attribute("dim", false),
    "?": (terminal) => terminal.reply(`${command.encodeCursor(terminal)}\r`),
  },
};
