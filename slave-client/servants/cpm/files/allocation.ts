// Whose each of a drive's blocks is. The master grants blocks to the board ahead of need, and CP/M
// enters them in the directory only when it closes their file, so until then they are known here alone.
import type { Entry } from "#disk-store/formats/cpm/entry";
import { isDataBlock, type Geometry } from "#disk-store/formats/cpm/geometry";
import type { Carrier } from "../../../board/carrier.ts";

const BITS_PER_BYTE = 8;
const FIRST_BIT = 0x80;

export class Allocation {
  /** CP/M's allocation vector: a bit for each block, the highest bit first. */
  readonly vector: Uint8Array;

  readonly #geometry: Geometry;
  /** Each block that an entry lists, a scratch file's included, with the file's key. */
  #listed = new Map<number, string>();
  /** Likewise for blocks that only an FCB lists. */
  readonly #held = new Map<number, string>();
  /** The board's blocks that are not in the disk's own directory. */
  readonly #granted = new Set<number>();

  constructor(geometry: Geometry) {
    this.#geometry = geometry;
    this.vector = new Uint8Array(Math.ceil(geometry.blocks / BITS_PER_BYTE));
  }

  /** Granted blocks that no file has, in order. */
  get spares(): number[] {
    return [...this.#granted]
      .filter((block) => this.ownerOf(block) === undefined)
      .sort((first, second) => first - second);
  }

  /** How many blocks the vector shows as free. */
  get freeBlocks(): number {
    const bits = [...this.vector].map((byte) => byte.toString(2)).join("");
    return this.#geometry.blocks - bits.replaceAll("0", "").length;
  }

  /** The key of the file that has the block. */
  ownerOf(block: number): string | undefined {
    return this.#listed.get(block) ?? this.#held.get(block);
  }

  addGranted(blocks: readonly number[]): void {
    blocks.forEach((block) => this.#granted.add(block));
  }

  /** Gives the spares, which are then no longer the board's. */
  takeSpares(): number[] {
    const { spares } = this;
    spares.forEach((block) => this.#granted.delete(block));
    return spares;
  }

  hold(block: number, key: string): void {
    this.#held.set(block, key);
    this.#mark(block);
  }

  /** The disk's directory and the board's scratch files now have these entries. */
  follow(onDisk: readonly Entry[], scratch: readonly Entry[]): void {
    const listedOnDisk = this.#blocksOf(onDisk);
    listedOnDisk.forEach(([block]) => this.#granted.delete(block));
    this.#listed = new Map([...this.#blocksOf(scratch), ...listedOnDisk]);
    this.release((block) => this.#listed.has(block));
  }

  /** Makes spares of held blocks, whose files will never be closed. */
  release(isReleased: (block: number, key: string) => boolean): void {
    for (const [block, key] of this.#held) {
      if (isReleased(block, key)) {
        this.#held.delete(block);
      }
    }
    this.vector.fill(0);
    for (let block = 0; block < this.#geometry.directoryBlocks; block++) {
      this.#mark(block);
    }
    this.#listed.forEach((_, block) => this.#mark(block));
    this.#held.forEach((_, block) => this.#mark(block));
  }

  carry(state: Carrier): void {
    state.contents("vector", this.vector);
    this.#listed = state.value("listed", this.#listed);
    state.contents("held", this.#held);
    state.contents("granted", this.#granted);
  }

  #blocksOf(entries: readonly Entry[]): [block: number, key: string][] {
    return entries
      .filter((entry) => entry.isFile)
      .flatMap((entry) => {
        const key = entry.keyIn(entry.user);
        const blocks = entry.blocks(this.#geometry);
        return blocks
          .filter((block) => isDataBlock(this.#geometry, block))
          .map((block): [number, string] => [block, key]);
      });
  }

  #mark(block: number): void {
    const index = Math.floor(block / BITS_PER_BYTE);
    this.vector[index] = (this.vector[index] ?? 0) | (FIRST_BIT >> (block % BITS_PER_BYTE));
  }
}
