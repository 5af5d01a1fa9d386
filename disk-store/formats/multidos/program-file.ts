// A /CMD file: records of a type, a length and that many bytes.
//
//   01 nn address data...   load these bytes; the length counts the address, and 0-2 mean 256-258
//   02 02 address           the end, with the entry point
//   03 02 address           the end of a file that is not meant to be run
//   other types to 1FH      titles and comments
import { bytesOf } from "#protocol";
import { DosCode, DosError } from "./errors.ts";

const Type = { load: 1, entry: 2, end: 3, title: 5, last: 0x1f } as const;
const HEADER_SIZE = 2;
const ADDRESS_SIZE = 2;
const LENGTH_RANGE = 256;

export interface LoadBlock {
  readonly address: number;
  readonly data: Uint8Array;
}

export interface Program {
  readonly blocks: readonly LoadBlock[];
  readonly entry: number;
  /** Only written, and never read. */
  readonly title?: string | undefined;
}

export function decodeProgram(file: Uint8Array): Program {
  const blocks: LoadBlock[] = [];
  for (let position = 0; ;) {
    const [type = Infinity, stated = 0, low = 0, high] = file.subarray(position);
    if (type > Type.last || high === undefined) {
      throw new DosError(DosCode.loadFormat);
    }
    const address = low | (high << 8);
    if (type === Type.entry || type === Type.end) {
      return { blocks, entry: address };
    }
    const shortest = type === Type.load ? ADDRESS_SIZE + 1 : 1;
    const start = position + HEADER_SIZE;
    position = start + (stated < shortest ? stated + LENGTH_RANGE : stated);
    if (type === Type.load) {
      blocks.push({ address, data: file.subarray(start + ADDRESS_SIZE, position) });
    }
  }
}

export function encodeProgram({ blocks, entry, title }: Program): Uint8Array {
  const bytes = title ? [Type.title, title.length, ...bytesOf(title)] : [];
  for (const { address, data } of blocks) {
    for (let offset = 0; offset < data.length; offset += LENGTH_RANGE) {
      const part = data.subarray(offset, offset + LENGTH_RANGE);
      const start = address + offset;
      bytes.push(Type.load, part.length + ADDRESS_SIZE, start, start >> 8, ...part);
    }
  }
  return Uint8Array.from([...bytes, Type.entry, ADDRESS_SIZE, entry, entry >> 8]);
}
