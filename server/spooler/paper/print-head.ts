// A printer's mechanism, with the codes of an Epson FX: bytes in, lines out.
import { isEscape, readEscape, SEVEN_BITS, type Escape } from "#disk-store/formats/printer-escapes";
import { readBitImage, rightEdgeOfImage, USUAL_IMAGE_MODES, type BitImage } from "./bit-image.ts";
import {
  LineInProgress,
  PICA_WIDTH,
  STANDARD_FORM_LENGTH,
  STANDARD_SPACING,
  UNITS_DOWN_PER_INCH,
  type Line,
  type Style,
} from "./line.ts";
import { nationalCharacter } from "./national-sets.ts";

const ELITE_WIDTH = 10;
const CONDENSED_WIDTH = 7;
const CONDENSED_ELITE_WIDTH = 6;
const TAB_COLUMNS = 8;
/** Far wider than any paper. It bounds what one line holds in memory. */
const MAX_LINE_WIDTH = 1024 * PICA_WIDTH;
/** Likewise. Passes over one line are few, but nothing keeps a program from making millions. */
const MAX_IMAGES_PER_LINE = 64;
const WIDEST_CARRIAGE = 136 * PICA_WIDTH;
const MAX_FORM_LENGTH = 22 * UNITS_DOWN_PER_INCH;
/** ESC $ counts in 60ths of an inch. */
const POSITION_UNIT = 2;
const CANCEL = "\x18";
const DELETE = "\x7f";

/** The bits of ESC !, which sets them all at once. */
const MasterSelect = {
  elite: 0x01,
  condensed: 0x04,
  emphasised: 0x08,
  doubleStrike: 0x10,
  expanded: 0x20,
  italic: 0x40,
  underline: 0x80,
} as const;

/** All that ESC @ puts back. */
class Modes {
  elite = false;
  condensed = false;
  emphasised = false;
  doubleStrike = false;
  expanded = false;
  expandedForLine = false;
  italic = false;
  underline = false;
  script: Style["script"] = "none";
  spacing = STANDARD_SPACING;
  formLength = STANDARD_FORM_LENGTH;
  perforationSkip = 0;
  leftMargin = 0;
  nationalSet = 0;
  imageModes = USUAL_IMAGE_MODES;
  /** From the left margin. Undefined for one every eight columns. */
  tabStops: number[] | undefined;

  get pitch(): number {
    if (this.condensed) {
      return this.elite ? CONDENSED_ELITE_WIDTH : CONDENSED_WIDTH;
    }
    return this.elite ? ELITE_WIDTH : PICA_WIDTH;
  }

  get width(): number {
    return this.pitch * (this.expanded || this.expandedForLine ? 2 : 1);
  }
}

/** Programs send 0 and 1 as bytes or as digits. */
function isOn(parameter: number): boolean {
  return parameter % 2 === 1;
}

type ModeChange = (modes: Modes, parameters: Uint8Array) => Partial<Modes>;

function formLengthOf({ spacing, formLength }: Modes, [lines = 0, inches = 0]: Uint8Array): number {
  const length = lines * spacing || inches * UNITS_DOWN_PER_INCH;
  return length > 0 && length <= MAX_FORM_LENGTH ? length : formLength;
}

/** By control code, which may follow an ESC or stand alone. */
const CONTROL_MODES: Readonly<Record<string, Partial<Modes>>> = {
  "\x0e": { expandedForLine: true },
  "\x14": { expandedForLine: false },
  "\x0f": { condensed: true },
  "\x12": { condensed: false },
};

/** By the character after ESC. */
const ESCAPE_MODES: Readonly<Record<string, ModeChange>> = {
  "@": () => new Modes(),
  E: () => ({ emphasised: true }),
  F: () => ({ emphasised: false }),
  G: () => ({ doubleStrike: true }),
  H: () => ({ doubleStrike: false }),
  "4": () => ({ italic: true }),
  "5": () => ({ italic: false }),
  M: () => ({ elite: true }),
  P: () => ({ elite: false }),
  "-": (_, [value = 0]) => ({ underline: isOn(value) }),
  W: (_, [value = 0]) => ({ expanded: isOn(value), expandedForLine: false }),
  S: (_, [value = 0]) => ({ script: isOn(value) ? "sub" : "super" }),
  T: () => ({ script: "none" }),
  "!": (_, [bits = 0]) =>
    Object.fromEntries(Object.entries(MasterSelect).map(([mode, bit]) => [mode, (bits & bit) > 0])),
  "0": () => ({ spacing: UNITS_DOWN_PER_INCH / 8 }),
  "1": () => ({ spacing: (7 * UNITS_DOWN_PER_INCH) / 72 }),
  "2": () => ({ spacing: STANDARD_SPACING }),
  "3": (_, [units = 0]) => ({ spacing: units }),
  A: (_, [points = 0]) => ({ spacing: (points * UNITS_DOWN_PER_INCH) / 72 }),
  C: (modes, parameters) => ({ formLength: formLengthOf(modes, parameters), perforationSkip: 0 }),
  N: ({ spacing, formLength }, [lines = 0]) =>
    lines * spacing < formLength ? { perforationSkip: lines * spacing } : {},
  O: () => ({ perforationSkip: 0 }),
  R: (_, [nationalSet = 0]) => ({ nationalSet }),
  "?": ({ imageModes }, [letter = 0, mode = 0]) => {
    const code = String.fromCharCode(letter);
    // A sequence's length is known from its own bytes, so it cannot turn into one of 24 pins.
    return code in imageModes && mode < 8 ? { imageModes: { ...imageModes, [code]: mode } } : {};
  },
  // The last value only ends the list.
  D: ({ pitch }, list) => ({ tabStops: [...list.subarray(0, -1)].map((stop) => stop * pitch) }),
  l: ({ pitch }, [column = 0]) => ({ leftMargin: column * pitch }),
};

class PrintHead {
  readonly #modes = new Modes();
  readonly #line = new LineInProgress();
  #x = 0;

  /** Gives the line that the character finishes, if it does. */
  take(character: string): Line | undefined {
    const modes = this.#modes;
    switch (character) {
      case "\n":
      case "\v":
        return this.finish("line-feed");
      case "\f":
        return this.finish("form-feed");
      case "\r":
        this.#line.printBuffer();
        this.#x = modes.leftMargin;
        modes.expandedForLine = false;
        return undefined;
      case CANCEL:
        this.#line.clearBuffer();
        this.#x = modes.leftMargin;
        return undefined;
      case DELETE:
        this.#x = this.#line.deleteLast()?.x ?? this.#x;
        return undefined;
      case "\b":
        this.#line.printBuffer();
        this.#x = Math.max(this.#x - modes.width, modes.leftMargin);
        return undefined;
      case "\t":
        this.#x = Math.min(this.#nextTabStop(), MAX_LINE_WIDTH);
        return undefined;
      default:
        if (character >= " " && character <= "~") {
          return this.#strike(character);
        }
        Object.assign(modes, CONTROL_MODES[character]);
        return undefined;
    }
  }

  obey({ code, parameters }: Escape): Line | undefined {
    const modes = this.#modes;
    const [first = 0, second = 0] = parameters;
    const word = first + second * 256;
    switch (code) {
      // The paper moves forwards or back, and the head stays.
      case "J":
        return this.#takeLine("line-feed", first);
      case "j":
        return this.#takeLine("line-feed", -first);
      case "$":
        this.#moveTo(modes.leftMargin + word * POSITION_UNIT);
        return undefined;
      case "\\":
        this.#moveTo(this.#x + (word < 0x8000 ? word : word - 0x10000));
        return undefined;
      case "K":
      case "L":
      case "Y":
      case "Z":
        return this.#draw(readBitImage(this.#x, modes.imageModes[code] ?? 0, parameters));
      case "*":
        return this.#draw(readBitImage(this.#x, first, parameters.subarray(1)));
      case "^":
        return this.#draw(readBitImage(this.#x, first, parameters.subarray(1), 9));
      default:
        this.#changeModes(CONTROL_MODES[code] ?? ESCAPE_MODES[code]?.(modes, parameters));
        return undefined;
    }
  }

  finish(ending: Line["ending"]): Line {
    this.#x = this.#modes.leftMargin;
    this.#modes.expandedForLine = false;
    return this.#takeLine(ending, this.#modes.spacing);
  }

  #takeLine(ending: Line["ending"], feed: number): Line {
    const { formLength, perforationSkip } = this.#modes;
    return { ...this.#line.take(), ending, feed, formLength, perforationSkip };
  }

  #changeModes(changes: Partial<Modes> | undefined): void {
    const isAtMargin = this.#x === this.#modes.leftMargin;
    Object.assign(this.#modes, changes);
    this.#x = isAtMargin ? this.#modes.leftMargin : this.#x;
  }

  /** A place beyond the margins is ignored. */
  #moveTo(x: number): void {
    if (x >= this.#modes.leftMargin && x <= WIDEST_CARRIAGE) {
      this.#x = x;
    }
  }

  #draw(image: BitImage | undefined): Line | undefined {
    if (image) {
      this.#line.draw(image);
      this.#x = Math.min(rightEdgeOfImage(image), MAX_LINE_WIDTH);
    }
    return this.#line.imageCount >= MAX_IMAGES_PER_LINE ? this.#takeLine("overflow", 0) : undefined;
  }

  #strike(code: string): Line | undefined {
    const full = this.#x >= MAX_LINE_WIDTH ? this.finish("overflow") : undefined;
    const { width, emphasised, doubleStrike, italic, underline, script } = this.#modes;
    const bold = emphasised || doubleStrike;
    const character = nationalCharacter(this.#modes.nationalSet, code);
    this.#line.strike({
      x: Math.round(this.#x),
      character,
      width,
      bold,
      italic,
      underline,
      script,
    });
    this.#x += width;
    return full;
  }

  #nextTabStop(): number {
    const { tabStops, leftMargin, pitch } = this.#modes;
    const offset = this.#x - leftMargin;
    const interval = TAB_COLUMNS * pitch;
    const stop = tabStops
      ? (tabStops.find((candidate) => candidate > offset) ?? offset)
      : (Math.floor(offset / interval) + 1) * interval;
    return leftMargin + stop;
  }
}

/** Bit 7 is dropped, as WordStar's files need. The last line's ending is `end`. */
export function* linesOf(bytes: Uint8Array): Generator<Line> {
  const head = new PrintHead();
  let index = 0;
  while (index < bytes.length) {
    const byte = bytes[index++] ?? 0;
    // FFH is filler, and must not delete what came before it.
    const character = byte === 0xff ? "" : String.fromCharCode(byte & SEVEN_BITS);
    const escape = isEscape(byte) ? readEscape(bytes, index) : undefined;
    index = escape?.end ?? index;
    const line = escape ? head.obey(escape) : head.take(character);
    if (line) {
      yield line;
    }
  }
  yield head.finish("end");
}
