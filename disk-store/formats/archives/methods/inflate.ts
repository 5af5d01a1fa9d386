import { Gunzip, Inflate } from "fflate";
import { RefusedError } from "../../errors.ts";
import type { ByteReader, Output } from "./streams.ts";

/** Deflated data grows at most about 1,000 times, so a piece cannot go far past the output's limit. */
const PIECE_SIZE = 8192;
/** Twice the longest stored block. After so much with no output, the data has ended. */
const MOST_IDLE_PIECES = 16;

/** It stops at the first thing that it cannot read, which may be padding: a checksum must judge. */
function inflateWith(
  Inflater: typeof Inflate | typeof Gunzip,
  input: ByteReader,
  output: Output,
): void {
  const inflater = new Inflater((piece: Uint8Array) => output.putAll(piece));
  try {
    for (let idlePieces = 0; input.left > 0 && idlePieces < MOST_IDLE_PIECES;) {
      const before = output.length;
      inflater.push(input.takeUpTo(PIECE_SIZE), input.left === 0);
      idlePieces = output.length === before ? idlePieces + 1 : 0;
    }
  } catch (error) {
    if (error instanceof RefusedError) {
      throw error;
    }
  }
}

export function inflate(input: ByteReader, output: Output): void {
  inflateWith(Inflate, input, output);
}

export function gunzip(input: ByteReader, output: Output): void {
  inflateWith(Gunzip, input, output);
}
