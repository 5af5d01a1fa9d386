// The disks that are no segment: the system disk, and a MEMDISK.
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import {
  BLANK,
  Disk,
  DOS_SECTOR_SIZE,
  encodeProgram,
  geometryOf,
  TABLE_SECTORS,
  type Geometry,
} from "#disk-store/formats/multidos/index";
import { sameBytes, type DirectoryImage, type Volume } from "#disk-store/formats/volume";
import { SECTOR_SIZE } from "#protocol";
import { runNow, type Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { encodeTrap } from "../../../board/traps.ts";
import type { Executive } from "../../../executive/executive.ts";
import type { Memory } from "../../../z80/index.ts";

const SYSTEM_DISK_SIZE = { sectors: 192, directorySectors: 5 };
/** Open to programs on every model. */
const PROGRAM_ADDRESS = 0x5200;

export const SYSTEM_DISK_GEOMETRY = geometryOf(SYSTEM_DISK_SIZE);

/** Each built-in program is a /CMD file that loads its trap. */
export function makeSystemDisk(name: string, programNames: readonly string[]): Disk {
  const { sectors, directorySectors } = SYSTEM_DISK_SIZE;
  const disk = new Disk(MemoryVolume.initialised(sectors, directorySectors, BLANK), {
    label: { name },
  });
  for (const program of programNames) {
    const data = encodeTrap(`multidos.${program.toLowerCase()}`);
    const file = encodeProgram({
      blocks: [{ address: PROGRAM_ADDRESS, data }],
      entry: PROGRAM_ADDRESS,
    });
    runNow(disk.writeFile(`${program}/CMD`, file));
  }
  return disk;
}

const MEMORY_TRACK = { sectorsPerGranule: 2, granulesPerCylinder: 4 };
const MEMORY_TRACK_SECTORS = MEMORY_TRACK.sectorsPerGranule * MEMORY_TRACK.granulesPerCylinder;
export const MEMORY_TRACK_BYTES = MEMORY_TRACK_SECTORS * DOS_SECTOR_SIZE;
/** The boot sector's track, the directory's, and one for files. */
export const FEWEST_MEMORY_TRACKS = 3;

export function memoryGeometry(tracks: number): Geometry {
  return {
    ...MEMORY_TRACK,
    cylinders: tracks,
    heads: 1,
    granules: tracks * MEMORY_TRACK.granulesPerCylinder,
    directoryCylinder: 1,
    recordSectors: MEMORY_TRACK_SECTORS - TABLE_SECTORS,
  };
}

/** Nobody else writes while the DOS does, so a guard always holds. */
class RamVolume implements Volume {
  readonly sectors: number;
  readonly directorySectors = MEMORY_TRACK_BYTES / SECTOR_SIZE;
  readonly #memory: Memory;
  readonly #start: number;

  constructor(memory: Memory, start: number, tracks: number) {
    this.sectors = (tracks * MEMORY_TRACK_BYTES) / SECTOR_SIZE;
    this.#memory = memory;
    this.#start = start;
  }

  *read(address: number, count: number): Task<Uint8Array> {
    return this.#memory.read(this.#start + address * SECTOR_SIZE, count * SECTOR_SIZE);
  }

  *write(address: number, data: Uint8Array): Task<void> {
    this.#memory.write(this.#start + address * SECTOR_SIZE, data);
  }

  *readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    const bytes = yield* this.read(0, this.directorySectors);
    return known && sameBytes(known.bytes, bytes) ? known : { version: 0, bytes };
  }

  *writeGuarded(address: number, sector: Uint8Array, version: number): Task<number> {
    yield* this.write(address, sector);
    return version;
  }
}

export const EXPANSION_TRACKS = 0x10000 / MEMORY_TRACK_BYTES;

/** The second 64K of the models without a ROM. Only MEMDISK reaches it, and it outlasts a BOOT. */
const EXPANSION_DISKS = new WeakMap<Executive, { volume: MemoryVolume; disk: Disk }>();

export function expansionDiskOf(executive: Executive): Disk | undefined {
  return EXPANSION_DISKS.get(executive)?.disk;
}

export function makeExpansionDisk(executive: Executive): void {
  const trackSectors = MEMORY_TRACK_BYTES / SECTOR_SIZE;
  const volume = MemoryVolume.initialised(EXPANSION_TRACKS * trackSectors, trackSectors, BLANK);
  const options = { geometry: memoryGeometry(EXPANSION_TRACKS), label: { name: "MEMDISK" } };
  EXPANSION_DISKS.set(executive, { volume, disk: new Disk(volume, options) });
}

export function memoryDiskAt(memory: Memory, address: number, tracks: number): Disk {
  return new Disk(new RamVolume(memory, address, tracks), { geometry: memoryGeometry(tracks) });
}

/** `make` is for a restoration. Whoever carries the same disk later gets the one that it made. */
export function carryDisk(
  state: Carrier,
  name: string,
  disk: Disk | undefined,
  make: () => Disk,
): Disk | undefined {
  return state.object(name, disk, (own, existing) => {
    const carried = existing ?? make();
    carried.carry(own);
    return carried;
  });
}

export function carryExpansionDisk(executive: Executive, state: Carrier): void {
  if (state.value("hasExpansionDisk", EXPANSION_DISKS.has(executive)) && state.isRestoring) {
    makeExpansionDisk(executive);
  }
  const expansion = EXPANSION_DISKS.get(executive);
  if (expansion) {
    state.parts({ expansion: expansion.volume });
    carryDisk(state, "expansionDisk", expansion.disk, () => expansion.disk);
  }
}
