import { cpmFormat } from "#disk-store/formats/cpm/format";
import { MemoryVolume } from "#disk-store/formats/memory-volume";

export function blankVolume(
  sectors: number,
  directorySectors = cpmFormat.directorySectorsFor(sectors),
) {
  const bytes = new Uint8Array(sectors * 512).fill(cpmFormat.blank, 0, directorySectors * 512);
  return new MemoryVolume(bytes, directorySectors);
}

/** Bytes in which no two records are alike. */
export function pattern(length: number, seed = 0) {
  return Buffer.from(new Uint8Array(length).map((_, at) => seed + at + (at >> 7) * 3 + (at >> 15)));
}
