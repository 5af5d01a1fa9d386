// The host terminal's key sequences, as the CRT's keyboard would have sent them.
import { KeyCode } from "../board/key-codes.ts";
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
const HOST_SHIFTED_ARROW = /^(?:\[1;2([ABCD])|\[([abcd]))$/;
const SHIFTED_KEY_CODES: Readonly<Record<Arrow, number>> = {
  up: KeyCode.shiftUp,
  down: KeyCode.shiftDown,
  left: KeyCode.shiftLeft,
  right: KeyCode.shiftRight,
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

const HOST_SHIFTED_FUNCTION_KEYS = ["[1;2P", "[1;2Q", "[1;2R", "[1;2S"];

/** In application mode a keypad key sends its usual character with this bit added. */
const KEYPAD_BIT = 0x40;

/** A whole sequence (a key, or the host's answer to a query), or else one character. */
const KEYSTROKE = /\x1b(?:\[\[[A-E]|\[[ -?]*[@-~]|O[\d;]*[@-~]|[\]P_][ -~]*(?:\x07|\x1b\\))|./gsu;

/** The start of a sequence whose end is still on its way. No key sends over 32 characters. */
const UNFINISHED = /\x1b(?:\[[ -?]{0,32}|O)$/;

function functionKeyIndexOf(sequence: string): number {
  return HOST_FUNCTION_KEYS.findIndex((sequences) => sequences.includes(sequence));
}

function keyCodeOf(sequence: string): number | undefined {
  const [, letter = ""] = HOST_ARROW.exec(sequence) ?? [];
  const [, xtermLetter, rxvtLetter = ""] = HOST_SHIFTED_ARROW.exec(sequence) ?? [];
  const arrow = ARROW_BY_LETTER[letter];
  const shiftedArrow = ARROW_BY_LETTER[xtermLetter ?? rxvtLetter.toUpperCase()];
  if (arrow) {
    return KeyCode[arrow];
  }
  if (shiftedArrow) {
    return SHIFTED_KEY_CODES[shiftedArrow];
  }
  if (HOST_HOME.includes(sequence)) {
    return KeyCode.home;
  }
  if (sequence === HOST_DELETE) {
    return DEL.charCodeAt(0);
  }
  if (HOST_SHIFTED_FUNCTION_KEYS.includes(sequence)) {
    return KeyCode.shiftF1 + HOST_SHIFTED_FUNCTION_KEYS.indexOf(sequence);
  }
  const index = functionKeyIndexOf(sequence);
  return index < 0 ? undefined : KeyCode.f1 + index;
}

function isSequence(keystroke: string): boolean {
  return keystroke !== ESC && keystroke.startsWith(ESC);
}

function encodeForFrames(keystroke: string): string {
  if (!isSequence(keystroke)) {
    return keystroke === DEL ? control("H") : (toAscii(keystroke) ?? "");
  }
  const code = keyCodeOf(keystroke.slice(ESC.length));
  return code === undefined ? "" : String.fromCharCode(code);
}

export class KeyEncoder {
  private unfinished = "";

  constructor(private readonly terminal: Terminal) {}

  encode(input: string, options: KeyOptions): string {
    const keystrokes = this.split(input);
    return keystrokes.map((keystroke) => this.encodeKeystroke(keystroke, options) ?? "").join("");
  }

  encodeForFrames(input: string): string {
    return this.split(input).map(encodeForFrames).join("");
  }

  private split(input: string): string[] {
    const text = this.unfinished + input;
    this.unfinished = UNFINISHED.exec(text)?.[0] ?? "";
    return text.slice(0, text.length - this.unfinished.length).match(KEYSTROKE) ?? [];
  }

  private encodeKeystroke(keystroke: string, options: KeyOptions): string | undefined {
    if (keystroke === DEL) {
      return options.backspace === "del" ? DEL : control("H");
    }
    if (isSequence(keystroke)) {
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
    return model.keys.functionKeys?.[functionKeyIndexOf(sequence)];
  }
}
