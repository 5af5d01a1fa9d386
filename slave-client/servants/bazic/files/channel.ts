// A position in an open file, and the items there.
import {
  decodeNumber,
  ItemTag,
  numberSize,
  stringLengthSize,
} from "#disk-store/formats/bazic/data-items";
import { textOf } from "#protocol";
import type { Task } from "#task";
import { fail, whole } from "../errors.ts";
import type { OpenFile } from "./open-file.ts";

/** What TYP gives. */
const ItemKind = { endmark: 0, string: 1, number: 2 } as const;

export class Channel {
  readonly file: OpenFile;
  position = 0;

  constructor(file: OpenFile) {
    this.file = file;
  }

  seek(position: number): void {
    this.position = whole(position, this.file.size);
  }

  *nextKind(): Task<number> {
    const [tag = 0] = yield* this.file.read(this.position, 1);
    if (tag === ItemTag.endmark) {
      return ItemKind.endmark;
    }
    return stringLengthSize(tag) === undefined ? ItemKind.number : ItemKind.string;
  }

  *readByte(): Task<number> {
    const [byte = 0] = yield* this.#read(1);
    return byte;
  }

  *readNumber(digits: number): Task<number> {
    yield* this.#expect(ItemKind.number);
    return decodeNumber(yield* this.#read(numberSize(digits))) ?? fail("TYPE");
  }

  *readString(): Task<string> {
    yield* this.#expect(ItemKind.string);
    const lengthBytes = yield* this.#read(stringLengthSize(yield* this.readByte()) ?? 0);
    const length = lengthBytes.reduce((high, low) => (high << 8) | low, 0);
    return textOf(yield* this.#read(length));
  }

  *write(bytes: Uint8Array): Task<void> {
    yield* this.file.write(this.position, bytes);
    this.position += bytes.length;
  }

  /** The position stays on the mark, so that the next item replaces it. */
  writeEndmark(): Task<void> {
    return this.file.write(this.position, Uint8Array.of(ItemTag.endmark));
  }

  *#expect(kind: number): Task<void> {
    if ((yield* this.nextKind()) !== kind) {
      fail("TYPE");
    }
  }

  *#read(length: number): Task<Uint8Array> {
    const bytes = yield* this.file.read(this.position, length);
    this.position += length;
    return bytes;
  }
}
