import { RefusedError } from "#disk-store/formats/errors";
import { MAX_UPLOAD_BYTES } from "../http/limits.ts";

/** A file that arrives in pieces. It goes to its segment only once it is whole. */
export class IncomingFile {
  #buffer = new Uint8Array(0);
  #size = 0;
  #received = 0;
  #isSpoilt = false;

  get size(): number {
    return this.#size;
  }

  write(offset: number, piece: Uint8Array): void {
    const end = offset + piece.length;
    if (end > MAX_UPLOAD_BYTES) {
      this.#isSpoilt = true;
      throw new RefusedError("no-room", `A file may have ${MAX_UPLOAD_BYTES / 1024 / 1024} MB.`);
    }
    if (end > this.#buffer.length) {
      const grown = new Uint8Array(Math.min(2 * end, MAX_UPLOAD_BYTES));
      grown.set(this.#buffer);
      this.#buffer = grown;
    }
    this.#buffer.set(piece, offset);
    this.#size = Math.max(this.#size, end);
    this.#received += piece.length;
  }

  /** Throws if any part is missing, as when a client appends or resumes. */
  whole(): Uint8Array {
    if (this.#isSpoilt || this.#received < this.#size) {
      throw new RefusedError("invalid", "Only a whole file can be sent.");
    }
    return this.#buffer.subarray(0, this.#size);
  }
}
