import { MemoryVolume } from "#disk-store/formats/memory-volume";

export const blankVolume = (sectors = 500, directorySectors = 17) =>
  MemoryVolume.initialised(sectors, directorySectors, 0x6d);

/** Bytes that differ from place to place and from seed to seed. */
export const pattern = (length, seed = 0) =>
  Uint8Array.from({ length }, (_, at) => (at * 7 + (at >> 8) * 13 + seed * 31) & 0xff);

/** Calls `before` ahead of each single sector's write. */
export function watched(volume, before) {
  return {
    sectors: volume.sectors,
    directorySectors: volume.directorySectors,
    read: (address, count) => volume.read(address, count),
    readDirectory: (known) => volume.readDirectory(known),
    *write(address, data) {
      for (let index = 0; index * 512 < data.length; index++) {
        before();
        yield* volume.write(address + index, data.subarray(index * 512, (index + 1) * 512));
      }
    },
    *writeGuarded(address, sector, version) {
      before();
      return yield* volume.writeGuarded(address, sector, version);
    },
  };
}

export function codeOf(work) {
  try {
    work();
  } catch (error) {
    return error.code ?? error;
  }
  return 0;
}
