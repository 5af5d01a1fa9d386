import { blocksOf, entriesOf } from "#disk-store/formats/cpm/directory";
import { UNUSED } from "#disk-store/formats/cpm/entry";
import { ENTRY_SIZE, type Geometry } from "#disk-store/formats/cpm/geometry";
import { DiskError } from "#disk-store/formats/errors";
import type { LeasedVolume } from "#disk-store/formats/leased-volume";
import { writeDirectory, type DirectoryImage, type Volume } from "#disk-store/formats/volume";
import { ANY_FREE_PIECE, DiskCode, NO_DATA, type Piece } from "#protocol";
import type { Task } from "#task";

/** A drive that a program has added to its own board, where nobody is ever in the way. */
export function inSoleUse(volume: Volume, geometry: Geometry): LeasedVolume {
  const granted = new Set<number>();
  let directory = NO_DATA;

  function remember(image: DirectoryImage): DirectoryImage {
    directory = image.bytes;
    return image;
  }

  function* changeDirectory(
    image: DirectoryImage,
    pieces: readonly Piece[],
  ): Task<DirectoryImage | undefined> {
    const changed = image.bytes.slice();
    const entries = entriesOf(changed).slice(0, geometry.entries);
    for (const { index, bytes } of pieces) {
      const place =
        index === ANY_FREE_PIECE ? entries.findIndex(({ user }) => user === UNUSED) : index;
      if (place < 0) {
        throw new DiskError(DiskCode.directoryFull);
      }
      changed.set(bytes, place * ENTRY_SIZE);
    }
    const written = yield* writeDirectory(volume, image, changed);
    blocksOf(geometry, entries).forEach((block) => granted.delete(block));
    return written && remember(written);
  }

  function* grant(count: number): Task<number[]> {
    const listed = new Set(blocksOf(geometry, entriesOf(directory).slice(0, geometry.entries)));
    const blocks = Array.from({ length: geometry.blocks }, (_, block) => block)
      .filter(
        (block) => block >= geometry.directoryBlocks && !listed.has(block) && !granted.has(block),
      )
      .slice(0, count);
    blocks.forEach((block) => granted.add(block));
    return blocks;
  }

  return {
    sectors: volume.sectors,
    directorySectors: volume.directorySectors,
    hasCompany: false,
    read: (address, count) => volume.read(address, count),
    readAsOf: (address, count) => volume.read(address, count),
    write: (address, data) => volume.write(address, data),
    writeLeased: (address, data) => volume.write(address, data),
    writeGuarded: (address, sector, version) => volume.writeGuarded(address, sector, version),
    *readDirectory(known) {
      return remember(yield* volume.readDirectory(known));
    },
    changeDirectory,
    grant,
    giveBack: (blocks) => blocks.forEach((block) => granted.delete(block)),
    *takeFile() {},
    *setRecordLock() {},
    freeFile() {},
  };
}
