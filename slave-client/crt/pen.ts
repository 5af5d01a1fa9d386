// How the next character will look: its attributes, colours and character set.
import type { Carrier } from "../board/carrier.ts";
import { CSI, type HostWindow } from "./host-window.ts";

/** Each attribute's parameter in the ANSI "select graphic rendition" sequence. */
export const ATTRIBUTE_CODES = {
  bold: 1,
  dim: 2,
  italic: 3,
  underline: 4,
  blink: 5,
  reverse: 7,
  invisible: 8,
} as const;

export type Attribute = keyof typeof ATTRIBUTE_CODES;

/** The characters that a set shows in place of ASCII ones. */
export type CharacterSet = Readonly<Record<string, string>>;

export const ASCII: CharacterSet = {};

/** A set in which `glyphs` stand for the ASCII characters from `first` on. */
export function characterSet(first: string, glyphs: string): CharacterSet {
  const firstCode = first.charCodeAt(0);
  return Object.fromEntries(
    [...glyphs].map((glyph, index) => [String.fromCharCode(firstCode + index), glyph]),
  );
}

export interface PenStyle {
  readonly attributes: readonly Attribute[];
  /** Colours are kept as their ANSI parameters; empty for the host's own. */
  readonly foreground: readonly number[];
  readonly background: readonly number[];
  readonly mainSet: CharacterSet;
  readonly shiftedSet: CharacterSet;
  readonly isShifted: boolean;
}

export const PLAIN_LOOK = { attributes: [], foreground: [], background: [] } as const;

export const PLAIN_STYLE: PenStyle = {
  ...PLAIN_LOOK,
  mainSet: ASCII,
  shiftedSet: ASCII,
  isShifted: false,
};

function rendition({ attributes, foreground, background }: PenStyle): string {
  const codes = attributes.map((attribute) => ATTRIBUTE_CODES[attribute]);
  return `${CSI}${[0, ...codes, ...foreground, ...background].join(";")}m`;
}

export class Pen {
  style = PLAIN_STYLE;

  constructor(private readonly host: HostWindow) {}

  change(changes: Partial<PenStyle>): void {
    const before = rendition(this.style);
    this.style = { ...this.style, ...changes };
    const after = rendition(this.style);
    if (after !== before) {
      this.host.send(after);
    }
  }

  setAttribute(attribute: Attribute, isOn: boolean): void {
    const others = this.style.attributes.filter((other) => other !== attribute);
    this.change({ attributes: isOn ? [...others, attribute] : others });
  }

  glyph(character: string): string {
    const { isShifted, shiftedSet, mainSet } = this.style;
    return (isShifted ? shiftedSet : mainSet)[character] ?? character;
  }

  carry(state: Carrier): void {
    state.fields(this, "style");
  }
}
