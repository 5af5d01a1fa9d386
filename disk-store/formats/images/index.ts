// The table of image formats, and the choice among them.
import type { SegmentKind } from "../../../protocol/index.ts";
import { RefusedError } from "../errors.ts";
import type { Volume } from "../volume.ts";
import { CPM_DISKS } from "./cpm-disks.ts";
import { cpmImageFormat } from "./cpm-image.ts";
import { parseDiskdef } from "./diskdef.ts";
import type { Container, Contents, ImageFormat } from "./image-format.ts";
import { imageDisk } from "./imagedisk.ts";
import { NORTH_STAR_DISKS } from "./north-star.ts";
import { readAs, recognise } from "./recognise.ts";

export const IMAGE_FORMATS: readonly ImageFormat[] = [...CPM_DISKS, ...NORTH_STAR_DISKS];
export const CONTAINERS: readonly Container[] = [imageDisk];

export interface FormatChoice {
  /** A name from the table. */
  readonly format?: string;
  /** One of cpmtools' definitions, which goes before the table. */
  readonly diskdef?: string;
}

export interface ReadImage extends Contents {
  readonly format: ImageFormat;
}

export interface WrittenImage {
  readonly format: ImageFormat;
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

function chosenFormat({ format, diskdef }: FormatChoice): ImageFormat | undefined {
  if (diskdef !== undefined) {
    return cpmImageFormat(parseDiskdef(diskdef));
  }
  return format === undefined ? undefined : findByName(IMAGE_FORMATS, format);
}

/** An image's files as a segment. Every failure is a refusal that names the cause. */
export function readImage(file: Uint8Array, choice: FormatChoice = {}): ReadImage {
  const chosen = chosenFormat(choice);
  const disk = CONTAINERS.map((container) => container.unwrap(file)).find(Boolean) ?? {
    bytes: file,
  };
  const { format, reading } = chosen ? readAs(chosen, disk) : recognise(IMAGE_FORMATS, disk);
  return { format, ...reading.contents() };
}

function writeFirstWithRoom(volume: Volume, formats: readonly ImageFormat[]): WrittenImage {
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
