import { TextDecoder } from "node:util";
import { textOf } from "#protocol";
import { encodePaste } from "../../crt/paste.ts";

/** A script cannot press reset, so its session ends with this. */
export const HALTED = "The program has halted, and cannot go on.";

const ENCODINGS_BY_MARK = new Map([
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
]);

/** A program's output for a pipe: seven bits, and no padding. */
export function plainTextOf(bytes: Uint8Array): string {
  return textOf(bytes.map((byte) => byte & 0x7f)).replace(/[\0\x7f]/g, "");
}

/** A stream as text: UTF-8, unless it starts with the mark of UTF-16. */
async function* textIn(stream: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  for await (const chunk of stream) {
    decoder ??= new TextDecoder(ENCODINGS_BY_MARK.get(chunk.toString("hex", 0, 2)));
    yield decoder.decode(chunk, { stream: true });
  }
}

/** Converted as a paste is: each line end, of whatever kind, becomes one CR. */
export async function* keystrokesOf(
  stream: AsyncIterable<Buffer>,
  warn: (message: string) => void,
): AsyncGenerator<Uint8Array> {
  let previous = "";
  for await (const text of textIn(stream)) {
    const isLineEndSplit = previous.endsWith("\r") && text.startsWith("\n");
    const { bytes, unmapped } = encodePaste(isLineEndSplit ? text.slice(1) : text);
    previous = text;
    if (unmapped.length > 0) {
      warn(`These are not in ASCII, and were not typed: ${unmapped.join(" ")}`);
    }
    if (bytes.length > 0) {
      yield bytes;
    }
  }
}
