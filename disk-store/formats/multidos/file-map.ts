// A MULTIDOS directory as the master's leases see it. A file's key is its name, and a unit is a granule.
import { PIECE_SIZE } from "#protocol";
import type { FileMap, MappedFile } from "../file-map.ts";
import type { Volume } from "../volume.ts";
import { slotsToUse } from "./allocation.ts";
import { Directory, isStructural, offsetOfSlot, type FileEntry } from "./directory.ts";
import { PLAIN_LABEL } from "./gat.ts";
import {
  geometryOf,
  SECTORS_PER_VOLUME_SECTOR,
  sectorAt,
  systemGranules,
  volumeSectorsOf,
} from "./geometry.ts";
import { inPlaceOfBlank } from "./new-disk.ts";

/** It has the boot sector's granule, whatever the directory says. */
export const BOOT_KEY = "BOOT/SYS";

function pieceOf(slot: number): number {
  return offsetOfSlot(slot) / PIECE_SIZE;
}

/** Those of killed files come last, to give RESTOR its chance. */
function granulesToGrant(directory: Directory): number[] {
  const killed = new Set(directory.killedFiles.flatMap((file) => file.granules));
  const rank = (granule: number): number => Number(killed.has(granule));
  return [...directory.freeGranules(), ...directory.files.flatMap(({ granules }) => granules)].sort(
    (one, other) => rank(one) - rank(other) || one - other,
  );
}

export function mapMultidosFiles(
  dimensions: Pick<Volume, "sectors" | "directorySectors">,
  bytes: Uint8Array,
): FileMap {
  const geometry = geometryOf(dimensions);
  const directory = new Directory(inPlaceOfBlank(bytes, geometry, PLAIN_LABEL) ?? bytes, geometry);
  const system = systemGranules(geometry);
  const isOnDisk = (granule: number): boolean =>
    granule < geometry.granules && !system.directory.includes(granule);
  const isForFiles = (granule: number): boolean =>
    isOnDisk(granule) && !system.boot.includes(granule);

  function mapFile(name: string, entries: readonly FileEntry[]): MappedFile {
    const granules = entries.flatMap((entry) => entry.granules);
    const units = granules.filter(isForFiles);
    return {
      key: name,
      name,
      units: name === BOOT_KEY ? [...system.boot, ...units] : units,
      pieces: entries.flatMap(({ slot, extendedSlots }) => [slot, ...extendedSlots]).map(pieceOf),
      isFaulty:
        entries.length > 1 ||
        entries.some(({ isBroken }) => isBroken) ||
        new Set(units).size < granules.length,
    };
  }

  const named = new Map<string, FileEntry[]>([[BOOT_KEY, []]]);
  // The records of BOOT/SYS and DIR/SYS hold nobody's work, and any board may be the first to write them.
  for (const file of directory.files.filter((each) => !isStructural(each))) {
    named.set(file.name, [...(named.get(file.name) ?? []), file]);
  }
  return {
    files: new Map([...named].map(([name, entries]) => [name, mapFile(name, entries)])),
    freePieces: slotsToUse(directory).map(pieceOf),
    units: granulesToGrant(directory).filter(isForFiles),
    unitOf(address) {
      const sector = sectorAt(geometry, address * SECTORS_PER_VOLUME_SECTOR);
      const granule = Math.floor(sector / geometry.sectorsPerGranule);
      return isOnDisk(granule) ? granule : undefined;
    },
    sectorsOf: (granule) => volumeSectorsOf(geometry, [granule]),
    tidy: (changed) => new Directory(changed, geometry).tidied(),
  };
}
