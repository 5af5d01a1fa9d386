// A file of file names, such as SYSFILE (MDZ/OS manual §1.3.1): a baZic data file of strings.
import { bytesOf, textOf } from "#protocol";
import { toPeriodText } from "../text.ts";

const STRING_MARK = 3;
const END_MARK = 1;
const HEADER_SIZE = 2;

export function encodeNameList(names: readonly string[]): Uint8Array {
  const records = names.map((name) => String.fromCharCode(STRING_MARK, name.length) + name);
  return bytesOf(records.join("") + String.fromCharCode(END_MARK));
}

/** Also takes text with a name on each line, as it comes from a host's editor. */
export function decodeNameList(data: Uint8Array): string[] {
  const names: string[] = [];
  for (let position = 0; data[position] === STRING_MARK;) {
    const start = position + HEADER_SIZE;
    position = start + (data[position + 1] ?? 0);
    names.push(textOf(data.subarray(start, position)).trim());
  }
  if (names.length > 0) {
    return names.filter((name) => name !== "");
  }
  const lines = toPeriodText("NAMES.TXT", withoutPadding(data), { lineEnd: "\n", endMark: false });
  return (
    textOf(lines.data)
      .replace(/\x1a.*/s, "")
      .match(/[!-~]+/g) ?? []
  );
}

/** Padding is zeros, but so is the last byte of a UTF-16 line. */
function withoutPadding(data: Uint8Array): Uint8Array {
  const length = data.findLastIndex((byte) => byte !== 0) + 1;
  const isWide = data.subarray(0, length).includes(0);
  return data.subarray(0, isWide ? length + (length % 2) : length);
}
