// From a file, through whatever wraps it, to a disk's files as a segment.
import { unpack, type UnpackedFile } from "../archives/index.ts";
import { archiveKindOf } from "../archives/signatures.ts";
import { RefusedError } from "../errors.ts";
import { MONTEZUMA_DISK, ROMWBW_SLICES } from "./cpm-disks.ts";
import {
  chosenFormat,
  CONTAINERS,
  SHAPED_FORMATS,
  type FormatChoice,
  type Origin,
} from "./formats.ts";
import {
  MAX_IMAGE_BYTES,
  type Container,
  type Contents,
  type FlatDisk,
  type ImageFormat,
  type NamedFormat,
} from "./image-format.ts";
import { readAs, recognise, type Candidate } from "./recognise.ts";
import { cardIn, type Card } from "./romwbw.ts";
import { openSectorFile, readFlatDisk, type ForeignDisk } from "./trs80/index.ts";

/** Of an archive's images, enough to show how they are named. */
const MOST_IMAGES_NAMED = 12;

export interface ReadChoice extends FormatChoice {
  /** Which file of a ZIP archive. */
  readonly member?: string;
  /** Which disk of a RomWBW card, from 0. */
  readonly slice?: number;
}

type Disk = Contents & { readonly format: NamedFormat };

export interface ReadImage extends Disk {
  readonly origin: Origin;
}

function refuse(message: string): never {
  throw new RefusedError("invalid", message);
}

function diskOf({ format, reading, doubt }: Candidate): Disk {
  const contents = reading.contents();
  return { format, ...contents, warnings: [...(doubt ? [doubt] : []), ...contents.warnings] };
}

function readForeignDisk({ format, disk }: ForeignDisk, chosen: ImageFormat | undefined): Disk {
  if (chosen) {
    return diskOf(readAs(chosen, disk));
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
  return diskOf({ format: MONTEZUMA_DISK, reading });
}

function unwrap(container: Container, file: Uint8Array): FlatDisk {
  try {
    return container.unwrap(file);
  } catch (error) {
    if (error instanceof RefusedError) {
      refuse(`The ${container.title} file ${error.message}.`);
    }
    throw error;
  }
}

function readSlice({ format, slices }: Card, wanted: number | undefined, chosen = format): Disk {
  const used = slices.flatMap((slice, number) => (format.read(slice)?.sound ? [number] : []));
  const slice = slices[wanted ?? (used.length === 1 ? (used[0] ?? 0) : -1)];
  if (!slice) {
    refuse(
      `The image is a RomWBW card of ${slices.length} slices, with files in ${used.join(", ")}. Name the slice to take.`,
    );
  }
  return diskOf(readAs(chosen, slice));
}

function readDisk(file: Uint8Array, container: Container | undefined, choice: ReadChoice): Disk {
  const chosen = chosenFormat(choice);
  const shaped = chosen && "read" in chosen ? chosen : undefined;
  // A diskdef finds its own slice, by its offset.
  const isOfSlices = Object.values(ROMWBW_SLICES).some((format) => format === chosen);
  const card = !chosen || isOfSlices || choice.slice !== undefined ? cardIn(file) : undefined;
  if (card) {
    return readSlice(card, choice.slice, shaped);
  }
  if (choice.slice) {
    refuse(`The image has no slice ${choice.slice}: it is not a RomWBW card.`);
  }
  const opened = container ? undefined : openSectorFile(file);
  if (opened && "disk" in opened) {
    return readForeignDisk(opened, shaped);
  }
  const disk = container ? unwrap(container, file) : { bytes: file };
  if (shaped) {
    return diskOf(readAs(shaped, disk));
  }
  const trs80 = opened ?? readFlatDisk(disk);
  if (chosen && !trs80) {
    refuse(`The image is truncated, or is not ${chosen.name}: it has no TRS-80 directory.`);
  }
  return trs80 ?? diskOf(recognise(SHAPED_FORMATS, disk));
}

function readUnpacked(file: Uint8Array, choice: ReadChoice): ReadImage {
  const container = CONTAINERS.find((known) => known.holds(file));
  const disk = readDisk(file, container, choice);
  const { writtenAs: format = disk.format.name, systemTracks, diskdef = choice.diskdef } = disk;
  const origin = { format, diskdef, container: container?.name, systemTracks };
  return { ...disk, origin };
}

function listOf(files: readonly UnpackedFile[]): string {
  const named = files.slice(0, MOST_IMAGES_NAMED).map(({ path }) => path);
  return named.join(", ") + (files.length > named.length ? " and more" : "");
}

function isImage({ data }: UnpackedFile, choice: ReadChoice): boolean {
  try {
    return cardIn(data) !== undefined || Boolean(readUnpacked(data, choice));
  } catch (error) {
    if (error instanceof RefusedError) {
      return false;
    }
    throw error;
  }
}

function findMember(files: readonly UnpackedFile[], member: string): UnpackedFile[] {
  const exact = files.filter(({ path }) => path === member);
  const isAlike = ({ path }: UnpackedFile): boolean =>
    `/${path}`.toLowerCase().endsWith(`/${member}`.toLowerCase());
  const found = exact.length > 0 ? exact : files.filter(isAlike);
  return found.length > 0
    ? found
    : refuse(`The archive has no ${member}. It has ${listOf(files)}.`);
}

/** Notes and pictures often come with a disk, so the image is found by trying each file. */
function readFromArchive(archive: Uint8Array, choice: ReadChoice): ReadImage {
  const { files, losses } = unpack("The archive", archive, {
    nested: true,
    maxBytes: MAX_IMAGE_BYTES,
  });
  const named = choice.member === undefined ? files : findMember(files, choice.member);
  const images = named.length === 1 ? named : named.filter((file) => isImage(file, choice));
  if (images.length > 1) {
    refuse(`The archive holds several images: ${listOf(images)}. Name the member to take.`);
  }
  const lost = losses.map(({ message }) => message);
  // With no image, the largest file is the likeliest to have been meant, and says what is wrong.
  const [file] =
    images.length > 0
      ? images
      : named.toSorted((one, other) => other.data.length - one.data.length);
  if (!file || (lost.length > 0 && !isImage(file, choice))) {
    refuse(lost[0] ?? "The archive holds no files.");
  }
  const image = readUnpacked(file.data, choice);
  return { ...image, warnings: [...lost, ...file.warnings, ...image.warnings] };
}

/** An image's files as a segment. Every failure is a refusal that names the cause. */
export function readImage(file: Uint8Array, choice: ReadChoice = {}): ReadImage {
  const kind = archiveKindOf("", file);
  const isArchive = kind === "zip" || kind === "gzip";
  return isArchive ? readFromArchive(file, choice) : readUnpacked(file, choice);
}
