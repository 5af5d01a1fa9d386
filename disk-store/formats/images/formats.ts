// The tables of image formats and of containers, and the choice among them.
import { RefusedError } from "../errors.ts";
import { ALTAIR_DISK } from "./altair.ts";
import { copyQm } from "./containers/copyqm.ts";
import { cpcemu } from "./containers/cpcemu.ts";
import { imageDisk } from "./containers/imagedisk.ts";
import { teledisk } from "./containers/teledisk.ts";
import { AMSTRAD_DISKS, CPM_DISKS, MONTEZUMA_DISK, ROMWBW_SLICES } from "./cpm-disks.ts";
import { cpmImageFormat } from "./cpm-image.ts";
import { parseDiskdef } from "./diskdef.ts";
import type { Container, ImageFormat } from "./image-format.ts";
import { NORTH_STAR_DISKS } from "./north-star.ts";
import { TRS80_FORMATS, type Trs80Format } from "./trs80/index.ts";

export type AnyFormat = ImageFormat | Trs80Format;

export const SHAPED_FORMATS: readonly ImageFormat[] = [
  ...CPM_DISKS,
  ...AMSTRAD_DISKS,
  ALTAIR_DISK,
  ...Object.values(ROMWBW_SLICES),
  ...NORTH_STAR_DISKS,
];
export const IMAGE_FORMATS: readonly AnyFormat[] = [...SHAPED_FORMATS, ...TRS80_FORMATS];
export const CONTAINERS: readonly Container[] = [imageDisk, teledisk, cpcemu, copyQm];

export interface FormatChoice {
  /** A name from the table. */
  readonly format?: string;
  /** One of cpmtools' definitions, which goes before the table. */
  readonly diskdef?: string;
}

/** What an export needs to give a disk back as it came. */
export interface Origin extends FormatChoice {
  readonly format: string;
  readonly container?: string;
  readonly systemTracks?: Uint8Array;
}

export function findByName<Known extends { name: string }>(
  known: readonly Known[],
  name: string,
): Known {
  const found = known.find((candidate) => candidate.name === name.toLowerCase());
  if (!found) {
    const names = known.map((candidate) => candidate.name).join(", ");
    throw new RefusedError("invalid", `There is no format ${name}. There are: ${names}.`);
  }
  return found;
}

export function chosenFormat({ format, diskdef }: FormatChoice): AnyFormat | undefined {
  if (diskdef !== undefined) {
    return cpmImageFormat(parseDiskdef(diskdef));
  }
  if (format === MONTEZUMA_DISK.name) {
    return MONTEZUMA_DISK;
  }
  return format === undefined ? undefined : findByName(IMAGE_FORMATS, format);
}
