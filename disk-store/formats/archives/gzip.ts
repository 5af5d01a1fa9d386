// gzip (RFC 1952). The file takes the archive's name less its ending, as gunzip would have it.
import { crc32 } from "./checksums.ts";
import { requireChecksum, type Member } from "./member.ts";
import { gunzip } from "./methods/inflate.ts";
import { ByteReader, type Output } from "./methods/streams.ts";

/** A CRC and a size. */
const TRAILER_SIZE = 8;
/** A transfer may have padded the file to a block of XMODEM's. */
const MAX_PADDING = 1024;

function hasTrailer(file: Uint8Array, data: Uint8Array): boolean {
  const crc = crc32(data);
  const last = file.length - TRAILER_SIZE;
  for (let position = last; position >= Math.max(last - MAX_PADDING, 0); position--) {
    const trailer = new ByteReader(file, position);
    if (trailer.long() === crc && trailer.long() === data.length) {
      // Zeros of padding must not pass for the trailer of an empty file.
      return data.length > 0 || position === last;
    }
  }
  return false;
}

export function gzipMembers(file: Uint8Array, name: string): Member[] {
  const unpackTo = (output: Output): void => {
    gunzip(new ByteReader(file), output);
    requireChecksum(hasTrailer(file, output.bytes));
  };
  const path = name.replace(/\.tgz$/i, ".tar").replace(/(?<=.)\.gz$/i, "");
  return [{ path, isPeriod: false, unpackTo }];
}
