import { textOf } from "../../../protocol/index.ts";

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const BYTE_ORDER_MARK = Buffer.from("\uFEFF");

/** A program's output for a pipe: seven bits, and no padding. */
export function plainTextOf(bytes: Uint8Array): string {
  return textOf(bytes.map((byte) => byte & 0x7f)).replace(/[\0\x7f]/g, "");
}

/** A stream as keystrokes: each line end, of whatever kind, becomes one CR. */
export async function* keystrokesOf(stream: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array> {
  let isFirst = true;
  let previous = 0;
  for await (const chunk of stream) {
    const hasMark = isFirst && chunk.subarray(0, BYTE_ORDER_MARK.length).equals(BYTE_ORDER_MARK);
    isFirst = false;
    const keys: number[] = [];
    for (const byte of chunk.subarray(hasMark ? BYTE_ORDER_MARK.length : 0)) {
      if (byte !== LINE_FEED || previous !== CARRIAGE_RETURN) {
        keys.push(byte === LINE_FEED ? CARRIAGE_RETURN : byte);
      }
      previous = byte;
    }
    yield Uint8Array.from(keys);
  }
}
