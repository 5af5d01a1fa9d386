// Gary Novosielski's libraries, as LUDEF5.DOC defines them. Members are whole records, and are not
// packed. The first is the directory, whose entries are
//
//   0        1-8    9-11   12-13          14-15     16-17   18-25   26
//   status   name   type   first record   records   CRC     dates   bytes of padding
import { RECORD_SIZE } from "../cpm/geometry.ts";
import { xmodemCrc } from "./checksums.ts";
import { periodNameOf, type Member } from "./member.ts";
import { ByteReader, fail } from "./methods/streams.ts";

const ENTRY_SIZE = 32;
const ACTIVE = 0;
const DATES_SIZE = 8;

function readEntry(file: Uint8Array, entry: ByteReader): Member {
  const name = periodNameOf(entry.take(8));
  const type = periodNameOf(entry.take(3));
  const start = entry.word() * RECORD_SIZE;
  const length = entry.word() * RECORD_SIZE;
  const crc = entry.word();
  entry.take(DATES_SIZE);
  const padding = entry.byte();
  const size = padding < RECORD_SIZE ? Math.max(length - padding, 0) : length;
  return {
    path: type === "" ? name : `${name}.${type}`,
    size,
    isPeriod: true,
    unpackTo(output) {
      const records = file.subarray(start, start + length);
      if (records.length < size) {
        fail("is truncated");
      }
      output.putAll(records.subarray(0, size));
      // Early librarians kept no CRC, and left another's in place when they replaced a member.
      const isDoubtful = crc !== 0 && crc !== xmodemCrc(records);
      return isDoubtful ? "does not match the library's checksum, and may be damaged" : undefined;
    },
  };
}

export function* lbrMembers(file: Uint8Array): Generator<Member> {
  const directorySize = new ByteReader(file, 14).word() * RECORD_SIZE;
  const directory = new ByteReader(file, ENTRY_SIZE);
  while (directory.position < directorySize) {
    const entry = new ByteReader(directory.take(ENTRY_SIZE));
    if (entry.byte() === ACTIVE) {
      yield readEntry(file, entry);
    }
  }
}
