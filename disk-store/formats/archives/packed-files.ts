// CP/M's single packed files, which have Q, Z or Y in the middle of their type. Each holds its
// original name, and the 16-bit sum of its original bytes.
//
//   squeezed           76H FFH   sum   name 00H   data
//   crunched, CRLZH    76H FEH or FDH  name 00H   revision, version, kind of check, spare   data   sum
import { sumOfBytes } from "./checksums.ts";
import { periodNameOf, requireChecksum, upToZero, type Member } from "./member.ts";
import { uncrunch } from "./methods/crunch.ts";
import { CRUNCH_HASHING, decodeHashedLzw } from "./methods/hashed-lzw.ts";
import { LzhufDecoder } from "./methods/lzhuf.ts";
import { RunExpander } from "./methods/run-length.ts";
import { unsqueeze } from "./methods/squeeze.ts";
import { ByteReader, fail, type Output } from "./methods/streams.ts";

const SIGNATURE_SIZE = 2;
const CHECKED_BY_SUM = 0;
const LONGEST_TYPE = 3;

type Method = (input: ByteReader, output: Output) => void;

/** A comment in brackets or a date stamp may follow the name's type. */
function readName(reader: ByteReader, file: Uint8Array): string {
  const field = upToZero(file.subarray(reader.position));
  reader.take(field.length + 1);
  const dot = field.findIndex((code) => code % 0x80 === ".".charCodeAt(0));
  const name = periodNameOf(dot < 0 ? field : field.subarray(0, dot + 1 + LONGEST_TYPE));
  // Some packers wrote the drive too.
  return name.replace(/^[A-P]\d*:|\[.*/g, "");
}

function requireSum(output: Output, sum: number): void {
  requireChecksum(sumOfBytes(output.bytes) % 0x10000 === sum);
}

export function squeezedMembers(file: Uint8Array, name: string): Member[] {
  const reader = new ByteReader(file, SIGNATURE_SIZE);
  const sum = reader.word();
  const path = readName(reader, file) || name;
  const unpackTo = (output: Output): void => {
    unsqueeze(new ByteReader(file, reader.position), new RunExpander(output));
    requireSum(output, sum);
  };
  return [{ path, isPeriod: true, unpackTo }];
}

/** `methods` has one for each major version, from 1. */
function versionedMembers(file: Uint8Array, name: string, methods: readonly Method[]): Member[] {
  const reader = new ByteReader(file, SIGNATURE_SIZE);
  const path = readName(reader, file) || name;
  const unpackTo = (output: Output): void => {
    const input = new ByteReader(file, reader.position);
    const [, version = 0, check] = input.take(4);
    const decode =
      methods[(version >> 4) - 1] ?? fail("is damaged, or packed by an unknown version");
    decode(input, output);
    if (check === CHECKED_BY_SUM) {
      requireSum(output, input.word());
    }
  };
  return [{ path, isPeriod: true, unpackTo }];
}

export function crunchedMembers(file: Uint8Array, name: string): Member[] {
  return versionedMembers(file, name, [
    (input, output) => decodeHashedLzw(input, new RunExpander(output), CRUNCH_HASHING),
    (input, output) => uncrunch(input, new RunExpander(output)),
  ]);
}

function crlzhMethod(lowDistanceBits: number): Method {
  return (input, output) =>
    new LzhufDecoder(input, output, { lowDistanceBits, hasEndMark: true }).decode();
}

export function crlzhMembers(file: Uint8Array, name: string): Member[] {
  return versionedMembers(file, name, [crlzhMethod(6), crlzhMethod(5)]);
}
