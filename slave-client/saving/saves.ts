// A saved board is a series of saves. The first starts from power-on or from a checkpoint, and each
// of the others adds what has happened since. A save is:
//
//   4 bytes   the length of the rest, deflated      4 bytes   its length, inflated
//   deflated: 4 bytes of the header's length, the header in JSON, and the new pages
//
// Arrays are cut into pages, and a page is stored once in a series, so a checkpoint costs only what
// has changed. Every release must keep this much, and `screen`, so that it can show any last screen.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { sameBytes } from "#disk-store/formats/volume";
import { doubleWord, SECTOR_SIZE } from "#protocol";
import { digestOf } from "./digest.ts";
import type { Frozen } from "./frozen.ts";

const PAGE_SIZE = SECTOR_SIZE;
const LENGTH_SIZE = 4;
const firstLength = doubleWord(1);
const secondLength = doubleWord(1 + LENGTH_SIZE);
/** Twice what a board saves before it gives up. */
const MAX_INFLATED_BYTES = 64 * 1024 * 1024;

export interface Save {
  /** What the journal follows, if not the save before. */
  readonly checkpoint?: Frozen;
  readonly journal: Frozen;
  /** Rows of plain text. */
  readonly screen: readonly string[];
  /** Plain data about the board as it was then. */
  readonly notes: unknown;
}

interface Paged {
  readonly text: string;
  /** Each array as the numbers of its pages. */
  readonly arrays: number[][];
}

interface Header {
  readonly pageLengths: number[];
  readonly checkpoint?: Paged;
  readonly journal: Paged;
  /** Null for a row that is as it was. */
  readonly screen: (string | null)[];
  readonly notes: unknown;
}

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let end = 0;
  for (const part of parts) {
    whole.set(part, end);
    end += part.length;
  }
  return whole;
}

function lengthOf({ length }: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(LENGTH_SIZE);
  firstLength.set(bytes, length);
  return bytes;
}

export class SaveSeries {
  /** Of all its saves, before they were deflated. */
  size = 0;
  readonly #pages: Uint8Array[] = [];
  readonly #numbersByDigest = new Map<number, number>();
  #screen: readonly string[] = [];

  pack({ checkpoint, journal, screen, notes }: Save): Uint8Array {
    const known = this.#pages.length;
    const paged = {
      checkpoint: checkpoint && this.#cutUp(checkpoint),
      journal: this.#cutUp(journal),
    };
    const pages = this.#pages.slice(known);
    const header: Header = {
      ...paged,
      pageLengths: pages.map((page) => page.length),
      screen: screen.map((text, row) => (text === this.#screen[row] ? null : text)),
      notes,
    };
    this.#screen = screen;
    const json = strToU8(JSON.stringify(header));
    const plain = joined([lengthOf(json), json, ...pages]);
    const deflated = deflateSync(plain, { level: 1 });
    this.size += plain.length;
    return joined([lengthOf(deflated), lengthOf(plain), deflated]);
  }

  /** Reads a whole series, which this then continues. Gives its saves from the last checkpoint on. */
  unpack(bytes: Uint8Array): Save[] {
    let headers: Header[] = [];
    for (let rest = bytes; rest.length > 0;) {
      const end = 2 * LENGTH_SIZE + firstLength.get(rest);
      const header = this.#read(rest.subarray(2 * LENGTH_SIZE, end), secondLength.get(rest));
      headers = header.checkpoint ? [] : headers;
      headers.push(header);
      rest = rest.subarray(end);
    }
    return headers.map(({ checkpoint, journal, notes }) => ({
      checkpoint: checkpoint && this.#putTogether(checkpoint),
      journal: this.#putTogether(journal),
      screen: this.#screen,
      notes,
    }));
  }

  /** As the latest save has it. */
  get screen(): readonly string[] {
    return this.#screen;
  }

  #read(deflated: Uint8Array, length: number): Header {
    this.size += length;
    if (this.size > MAX_INFLATED_BYTES) {
      throw new RangeError("The saved board is too large.");
    }
    const plain = inflateSync(deflated, { out: new Uint8Array(length) });
    let end = LENGTH_SIZE + firstLength.get(plain);
    const header = JSON.parse(strFromU8(plain.subarray(LENGTH_SIZE, end))) as Header;
    this.#screen = header.screen.map((text, row) => text ?? this.#screen[row] ?? "");
    for (const pageLength of header.pageLengths) {
      const page = plain.subarray(end, end + pageLength);
      this.#add(page, digestOf(page));
      end += pageLength;
    }
    return header;
  }

  #cutUp({ text, arrays }: Frozen): Paged {
    const numbersOf = (array: Uint8Array): number[] =>
      Array.from({ length: Math.ceil(array.length / PAGE_SIZE) }, (_, page) =>
        this.#numberOf(array.subarray(page * PAGE_SIZE, (page + 1) * PAGE_SIZE)),
      );
    return { text, arrays: arrays.map(numbersOf) };
  }

  #putTogether({ text, arrays }: Paged): Frozen {
    const arrayOf = (numbers: number[]): Uint8Array =>
      joined(numbers.map((number) => this.#pages[number]!));
    return { text, arrays: arrays.map(arrayOf) };
  }

  #numberOf(page: Uint8Array): number {
    const digest = digestOf(page);
    const number = this.#numbersByDigest.get(digest);
    const isKnown = number !== undefined && sameBytes(page, this.#pages[number]!);
    return isKnown ? number : this.#add(page.slice(), digest);
  }

  #add(page: Uint8Array, digest: number): number {
    this.#numbersByDigest.set(digest, this.#pages.length);
    return this.#pages.push(page) - 1;
  }
}
