// Which of a drive's blocks are taken. CP/M enters a file's blocks in the directory only when it
// closes the file, so until then they are known here alone.
import type { Geometry } from "#disk-store/formats/cpm/geometry";

const BITS_PER_BYTE = 8;
const FIRST_BIT = 0x80;

/** The holder of blocks that have left the directory while a program may still be using them. */
const NOBODY = "";

export class Allocation {
  /** CP/M's allocation vector: a bit for each block, the highest bit first. */
  readonly vector: Uint8Array;

  readonly #geometry: Geometry;
  #listed = new Set<number>();
  /** Blocks that are taken but not in the directory, each with the file that holds it. */
  readonly #held = new Map<number, string>();

  constructor(geometry: Geometry) {
    this.#geometry = geometry;
    this.vector = new Uint8Array(Math.ceil(geometry.blocks / BITS_PER_BYTE));
  }

  /** The lowest free blocks, in order. */
  *freeBlocks(): Generator<number> {
    for (let block = 0; block < this.#geometry.blocks; block++) {
      const bits = this.vector[Math.floor(block / BITS_PER_BYTE)] ?? 0;
      if ((bits & (FIRST_BIT >> (block % BITS_PER_BYTE))) === 0) {
        yield block;
      }
    }
  }

  hold(block: number, file: string): void {
    this.#held.set(block, file);
    this.#mark(block);
  }

  /** The directory now lists these blocks. */
  follow(blocks: readonly number[]): void {
    this.#listed = new Set(blocks);
    this.#release((block) => this.#listed.has(block));
  }

  /** Likewise after someone else has changed it, perhaps by replacing a file that is open here. */
  merge(blocks: readonly number[]): void {
    this.#listed.forEach((block) => this.#held.set(block, NOBODY));
    this.follow(blocks);
  }

  releaseFiles(files: readonly string[]): void {
    this.#release((_, file) => files.includes(file));
  }

  /** No file is open any more. */
  releaseAll(): void {
    this.#release(() => true);
  }

  #release(isReleased: (block: number, file: string) => boolean): void {
    for (const [block, file] of this.#held) {
      if (isReleased(block, file)) {
        this.#held.delete(block);
      }
    }
    this.vector.fill(0);
    for (let block = 0; block < this.#geometry.directoryBlocks; block++) {
      this.#mark(block);
    }
    this.#listed.forEach((block) => this.#mark(block));
    this.#held.forEach((_, block) => this.#mark(block));
  }

  #mark(block: number): void {
    const index = Math.floor(block / BITS_PER_BYTE);
    this.vector[index] = (this.vector[index] ?? 0) | (FIRST_BIT >> (block % BITS_PER_BYTE));
  }
}
