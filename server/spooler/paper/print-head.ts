// A printer's mechanism, with the text codes of an Epson FX: bytes in, lines out.
import { readEscape, SEVEN_BITS, type Escape } from "./escapes.ts";
import {
  LineInProgress,
  PICA_WIDTH,
  STANDARD_FORM_LENGTH,
  STANDARD_SPACING,
  UNITS_DOWN_PER_INCH,
  type Line,
  type Style,
} from "./line.ts";

const ELITE_WIDTH = 10;
const CONDENSED_WIDTH = 7;
const CONDENSED_ELITE_WIDTH = 6;
const TAB_COLUMNS = 8;
/** Far wider than any paper. It bounds what one line holds in memory. */
const MAX_LINE_WIDTH = 1024 * PICA_WIDTH;
const MAX_FORM_LENGTH = 22 * UNITS_DOWN_PER_INCH;
const ESCAPE = "\x1b";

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
  leftMargin = 0;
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
  C: (modes, parameters) => ({ formLength: formLengthOf(modes, parameters) }),
  D: ({ pitch }, columns) => ({ tabStops: [...columns].map((column) => column * pitch) }),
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
        this.#x = modes.leftMargin;
        return undefined;
      case "\b":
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
    const [amount = 0] = parameters;
    if (code === "J" || code === "j") {
      // The paper moves forwards or back, and the head stays.
      const feed = code === "J" ? amount : -amount;
      return { glyphs: this.#line.take(), ending: "line-feed", feed, formLength: modes.formLength };
    }
    const isAtMargin = this.#x === modes.leftMargin;
    Object.assign(modes, CONTROL_MODES[code] ?? ESCAPE_MODES[code]?.(modes, parameters));
    this.#x = isAtMargin ? modes.leftMargin : this.#x;
    return undefined;
  }

  finish(ending: Line["ending"]): Line {
    const { spacing, formLength, leftMargin } = this.#modes;
    this.#x = leftMargin;
    this.#modes.expandedForLine = false;
    return { glyphs: this.#line.take(), ending, feed: spacing, formLength };
  }

  #strike(character: string): Line | undefined {
    const full = this.#x >= MAX_LINE_WIDTH ? this.finish("overflow") : undefined;
    const { width, emphasised, doubleStrike, italic, underline, script } = this.#modes;
    const bold = emphasised || doubleStrike;
    this.#line.strike({ x: this.#x, character, width, bold, italic, underline, script });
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
    const character = String.fromCharCode((bytes[index++] ?? 0) & SEVEN_BITS);
    const escape = character === ESCAPE ? readEscape(bytes, index) : undefined;
    index = escape?.end ?? index;
    const line = escape ? head.obey(escape) : head.take(character);
    if (line) {
      yield line;
    }
  }
  yield head.finish("end");
}
