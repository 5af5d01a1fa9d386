import { Inflate } from "fflate";
import { RefusedError } from "../../errors.ts";
import { failAsDamaged, type ByteReader, type Output } from "./streams.ts";

/** Deflated data grows at most about 1,000 times, so a piece cannot go far past the output's limit. */
const PIECE_SIZE = 8192;

export function pushPieces(input: ByteReader, inflater: Pick<Inflate, "push">): void {
  try {
    while (input.left > 0) {
      inflater.push(input.takeUpTo(PIECE_SIZE), input.left === 0);
    }
  } catch (error) {
    if (error instanceof RefusedError) {
      throw error;
    }
    failAsDamaged();
  }
}

export function inflate(input: ByteReader, output: Output): void {
  pushPieces(input, new Inflate((piece) => output.putAll(piece)));
}
