// The host terminal's key sequences, as the CRT's keyboard would have sent them.
import { control, ESC, type Arrow } from "./model.ts";
import { toAscii } from "./paste.ts";
import type { Terminal } from "./terminal.ts";

export interface KeyOptions {
  backspace: "bs" | "del";
  arrows: "terminal" | "wordstar";
}

const DEL = "\x7f";

const WORDSTAR_ARROWS: Readonly<Record<Arrow, string>> = {
  up: control("E"),
  down: control("X"),
  left: control("S"),
  right: control("D"),
};

// What follows ESC for each key, on xterm, rxvt, tmux and the Linux console.
const HOST_ARROW = /^[[O]([ABCD])$/;
const ARROW_BY_LETTER: Readonly<Record<string, Arrow>> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
};
const HOST_HOME = ["[H", "OH", "[1~", "[7~"];
const HOST_DELETE = "[3~";
const HOST_KEYPAD = /^O[Ml-y]$/;
const HOST_FUNCTION_KEYS = [
  ["OP", "[11~", "[[A"],
  ["OQ", "[12~", "[[B"],
  ["OR", "[13~", "[[C"],
  ["OS", "[14~", "[[D"],
  ["[15~", "[[E"],
  ["[17~"],
  ["[18~"],
  ["[19~"],
  ["[20~"],
  ["[21~"],
  ["[23~"],
];

/** In application mode a keypad key sends its usual character with this bit added. */
const KEYPAD_BIT = 0x40;

/** A whole sequence (a key, or the host's answer to a query), or else one character. */
const KEYSTROKE = /\x1b(?:\[\[[A-E]|\[[ -?]*[@-~]|O[\d;]*[@-~]|[\]P_][ -~]*(?:\x07|\x1b\\))|./gsu;

/** The start of a sequence whose end is still on its way. No key sends over 32 characters. */
const UNFINISHED = /\x1b(?:\[[ -?]{0,32}|O)$/;

export class KeyEncoder {
  private unfinished = "";

  constructor(private readonly terminal: Terminal) {}

  encode(input: string, options: KeyOptions): string {
    const text = this.unfinished + input;
    this.unfinished = UNFINISHED.exec(text)?.[0] ?? "";
    const keystrokes = text.slice(0, text.length - this.unfinished.length).match(KEYSTROKE) ?? [];
    return keystrokes.map((keystroke) => this.encodeKeystroke(keystroke, options) ?? "").join("");
  }

  private encodeKeystroke(keystroke: string, options: KeyOptions): string | undefined {
    if (keystroke === DEL) {
      return options.backspace === "del" ? DEL : control("H");
    }
    if (keystroke !== ESC && keystroke.startsWith(ESC)) {
      return this.encodeSequence(keystroke.slice(ESC.length), options);
    }
    return toAscii(keystroke);
  }

  private encodeSequence(sequence: string, options: KeyOptions): string | undefined {
    const { model, modes } = this.terminal;
    const [, letter = ""] = HOST_ARROW.exec(sequence) ?? [];
    const arrow = ARROW_BY_LETTER[letter];
    if (arrow && options.arrows === "wordstar") {
      return WORDSTAR_ARROWS[arrow];
    }
    if (arrow) {
      const usual = model.keys[arrow];
      return modes.applicationArrows ? usual.replace(`${ESC}[`, `${ESC}O`) : usual;
    }
    if (HOST_HOME.includes(sequence)) {
      return model.keys.home;
    }
    if (sequence === HOST_DELETE) {
      return DEL;
    }
    if (HOST_KEYPAD.test(sequence)) {
      const usual = String.fromCharCode(sequence.charCodeAt(1) - KEYPAD_BIT);
      return this.terminal.isInHostMode("applicationKeypad") ? ESC + sequence : usual;
    }
    const index = HOST_FUNCTION_KEYS.findIndex((sequences) => sequences.includes(sequence));
    return model.keys.functionKeys?.[index];
  }
}
