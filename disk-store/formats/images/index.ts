// The table of image formats, and the choice among them.
import type { SegmentKind } from "#protocol";
import { RefusedError } from "../errors.ts";
import type { Volume } from "../volume.ts";
import { CPM_DISKS, MONTEZUMA_DISK } from "./cpm-disks.ts";
import { cpmImageFormat } from "./cpm-image.ts";
import { parseDiskdef } from "./diskdef.ts";
import type { Container, Contents, ImageFormat, NamedFormat } from "./image-format.ts";
import { imageDisk } from "./imagedisk.ts";
import { NORTH_STAR_DISKS } from "./north-star.ts";
import { readAs, recognise, type Candidate } from "./recognise.ts";
import {
  openSectorFile,
  readFlatDisk,
  TRS80_FORMATS,
  type ForeignDisk,
  type Trs80Format,
} from "./trs80/index.ts";

type AnyFormat = ImageFormat | Trs80Format;

const SHAPED_FORMATS: readonly ImageFormat[] = [...CPM_DISKS, ...NORTH_STAR_DISKS];
export const IMAGE_FORMATS: readonly AnyFormat[] = [...SHAPED_FORMATS, ...TRS80_FORMATS];
export const CONTAINERS: readonly Container[] = [imageDisk];

export interface FormatChoice {
  /** A name from the table. */
  readonly format?: string;
  /** One of cpmtools' definitions, which goes before the table. */
  readonly diskdef?: string;
}

export interface ReadImage extends Contents {
  readonly format: NamedFormat;
}

export interface WrittenImage {
  readonly format: NamedFormat;
  readonly bytes: Uint8Array;
}

function findByName<Known extends { name: string }>(known: readonly Known[], name: string): Known {
  const found = known.find((candidate) => candidate.name === name.toLowerCase());
  if (!found) {
    const names = known.map((candidate) => candidate.name).join(", ");
    throw new RefusedError("invalid", `There is no format ${name}. There are: ${names}.`);
  }
  return found;
}

function chosenFormat({ format, diskdef }: FormatChoice): AnyFormat | undefined {
  if (diskdef !== undefined) {
    return cpmImageFormat(parseDiskdef(diskdef));
  }
  return format === undefined ? undefined : findByName(IMAGE_FORMATS, format);
}

function refuse(message: string): never {
  throw new RefusedError("invalid", message);
}

function imageOf({ format, reading }: Candidate): ReadImage {
  return { format, ...reading.contents() };
}

function readForeignDisk(
  { format, disk }: ForeignDisk,
  chosen: ImageFormat | undefined,
): ReadImage {
  if (chosen) {
    return imageOf(readAs(chosen, disk));
  }
  const reading =
    disk.sectorSize === MONTEZUMA_DISK.recording?.sectorSize && MONTEZUMA_DISK.read(disk);
  if (
    !reading ||
    !reading.isWholeDisk ||
    reading.sound === 0 ||
    reading.unsound + reading.odd > 0
  ) {
    refuse(
      `The ${format.extension.toUpperCase()} image has no directory of the TRSDOS family: it is damaged, or boots a program of its own. For a CP/M disk, name its diskdef.`,
    );
  }
  return imageOf({ format: MONTEZUMA_DISK, reading });
}

/** An image's files as a segment. Every failure is a refusal that names the cause. */
export function readImage(file: Uint8Array, choice: FormatChoice = {}): ReadImage {
  const chosen = chosenFormat(choice);
  const shaped = chosen && "read" in chosen ? chosen : undefined;
  const opened = openSectorFile(file);
  if (opened && "disk" in opened) {
    return readForeignDisk(opened, shaped);
  }
  const disk = CONTAINERS.map((container) => container.unwrap(file)).find(Boolean) ?? {
    bytes: file,
  };
  if (shaped) {
    return imageOf(readAs(shaped, disk));
  }
  const trs80 = opened ?? readFlatDisk(disk);
  if (chosen && !trs80) {
    refuse(`The image is truncated, or is not ${chosen.name}: it has no TRS-80 directory.`);
  }
  return trs80 ?? imageOf(recognise(SHAPED_FORMATS, disk));
}

function writeFirstWithRoom(volume: Volume, formats: readonly NamedFormat[]): WrittenImage {
  let refusal = new RefusedError("invalid", "No image format suits this segment.");
  for (const format of formats) {
    try {
      return { format, bytes: format.write(volume) };
    } catch (error) {
      if (!(error instanceof RefusedError) || error.refusal !== "no-room") {
        throw error;
      }
      const message = `The files do not fit on ${format.name} (${format.description}). ${error.message}`;
      refusal = new RefusedError("no-room", message);
    }
  }
  throw refusal;
}

export function writeImage(
  volume: Volume,
  kind: SegmentKind,
  choice: FormatChoice & { readonly container?: string } = {},
  now = new Date(),
): WrittenImage {
  const chosen = chosenFormat(choice);
  if (chosen && chosen.kind !== kind) {
    throw new RefusedError(
      "invalid",
      `${chosen.name} is a format for ${chosen.kind} segments, and this one is ${kind}.`,
    );
  }
  const ofKind = IMAGE_FORMATS.filter((format) => format.kind === kind);
  if (choice.container === undefined) {
    return writeFirstWithRoom(
      volume,
      chosen ? [chosen] : ofKind.filter((format) => format.isUsual),
    );
  }
  const container = findByName(CONTAINERS, choice.container);
  const { format, bytes } = writeFirstWithRoom(
    volume,
    chosen ? [chosen] : ofKind.filter((known) => known.recording),
  );
  if (!format.recording) {
    throw new RefusedError(
      "invalid",
      `An ${container.name} file cannot hold a ${format.name} disk.`,
    );
  }
  return { format, bytes: container.wrap(bytes, format.recording, now) };
}
