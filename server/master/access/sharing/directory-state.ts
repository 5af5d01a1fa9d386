// A segment's directory at one version, and the difference between two of them.
import type { FileMap, MappedFile } from "#disk-store/formats/file-map";
import { sameBytes } from "#disk-store/formats/volume";
import { PIECE_SIZE } from "#protocol";

export class DirectoryState {
  readonly bytes: Uint8Array;
  readonly map: FileMap;
  readonly #owners = new Map<number, MappedFile>();

  constructor(bytes: Uint8Array, map: FileMap) {
    this.bytes = bytes;
    this.map = map;
    for (const file of map.files.values()) {
      file.units.forEach((unit) => this.#owners.set(unit, file));
    }
  }

  ownerOf(unit: number | undefined): MappedFile | undefined {
    return unit === undefined ? undefined : this.#owners.get(unit);
  }

  piece(index: number): Uint8Array {
    return this.bytes.subarray(index * PIECE_SIZE, (index + 1) * PIECE_SIZE);
  }
}

export interface Difference {
  readonly pieces: readonly number[];
  /** The files that have any of those pieces, as they were and as they become. */
  readonly before: readonly MappedFile[];
  readonly after: readonly MappedFile[];
  readonly keys: ReadonlySet<string>;
}

export function differenceBetween(earlier: DirectoryState, later: DirectoryState): Difference {
  const pieces = Array.from(
    { length: later.bytes.length / PIECE_SIZE },
    (_, index) => index,
  ).filter((index) => !sameBytes(earlier.piece(index), later.piece(index)));
  const changed = new Set(pieces);
  const keys = new Set(
    [...earlier.map.files.values(), ...later.map.files.values()]
      .filter((file) => file.pieces.some((index) => changed.has(index)))
      .map(({ key }) => key),
  );
  const filesIn = ({ map }: DirectoryState): MappedFile[] =>
    [...keys].flatMap((key) => map.files.get(key) ?? []);
  return { pieces, before: filesIn(earlier), after: filesIn(later), keys };
}

/** The units that a file gives up. One that is only renamed keeps its pieces, and gives up none. */
export function unitsFreedFrom(file: MappedFile, later: DirectoryState): number[] {
  return file.units.filter((unit) => {
    const heir = later.ownerOf(unit);
    return !heir?.pieces.some((index) => file.pieces.includes(index));
  });
}
