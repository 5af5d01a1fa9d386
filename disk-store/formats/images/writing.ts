// From a segment to an image: as it is asked for, or else as its disk came in.
import type { SegmentKind } from "#protocol";
import { RefusedError } from "../errors.ts";
import type { Volume } from "../volume.ts";
import {
  chosenFormat,
  CONTAINERS,
  findByName,
  IMAGE_FORMATS,
  type FormatChoice,
  type Origin,
} from "./formats.ts";
import type { Container, NamedFormat } from "./image-format.ts";

/** In place of a container's name. */
export const RAW = "raw";

export interface WriteChoice extends FormatChoice {
  readonly container?: string;
  /** Of the file that it will be saved as. The origin's container is used only if that suits it. */
  readonly extension?: string;
  readonly origin?: Origin;
}

export interface WrittenImage {
  readonly format: NamedFormat;
  readonly container?: Container;
  readonly bytes: Uint8Array;
  readonly warnings: readonly string[];
}

type Disk = Pick<WrittenImage, "format" | "bytes">;

function writeFirstWithRoom(
  volume: Volume,
  formats: readonly NamedFormat[],
  origin?: Origin,
): Disk {
  let refusal = new RefusedError("invalid", "No image format suits this segment.");
  for (const format of formats) {
    try {
      const systemTracks = format.name === origin?.format ? origin.systemTracks : undefined;
      return { format, bytes: format.write(volume, systemTracks) };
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

function originalContainer({ origin, extension }: WriteChoice): Container | undefined {
  const container = CONTAINERS.find(({ name }) => name === origin?.container);
  return [undefined, container?.extension].includes(extension?.toLowerCase())
    ? container
    : undefined;
}

function wrapped({ format, bytes }: Disk, container: Container | undefined, now: Date): Uint8Array {
  if (!container) {
    return bytes;
  }
  if (!format.recording) {
    throw new RefusedError(
      "invalid",
      `An ${container.name} file cannot hold a ${format.name} disk.`,
    );
  }
  return container.wrap(bytes, format.recording, now);
}

export function writeImage(
  volume: Volume,
  kind: SegmentKind,
  choice: WriteChoice = {},
  now = new Date(),
): WrittenImage {
  const { origin, container: containerName } = choice;
  const chosen = chosenFormat(choice);
  if (chosen && chosen.kind !== kind) {
    throw new RefusedError(
      "invalid",
      `${chosen.name} is a format for ${chosen.kind} segments, and this one is ${kind}.`,
    );
  }
  const isRaw = containerName === undefined || containerName === RAW;
  const asked = isRaw ? undefined : findByName(CONTAINERS, containerName);
  const original = origin && chosenFormat(origin);
  const unasked = [
    ...(original && (original.recording || !asked) ? [original] : []),
    ...IMAGE_FORMATS.filter((format) => (asked ? format.recording : format.isUsual)),
  ].filter((format) => format.kind === kind);
  const disk = writeFirstWithRoom(volume, chosen ? [chosen] : unasked, origin);
  // One who names a format, and no kind of file, gets the bare sectors.
  const isKindOpen = containerName === undefined && (!chosen || choice.extension !== undefined);
  const isAsItCame = disk.format === original && isKindOpen;
  const container = isAsItCame && original.recording ? originalContainer(choice) : asked;
  const isOutgrown =
    !chosen && original !== undefined && unasked[0] === original && disk.format !== original;
  const warnings = isOutgrown
    ? [
        `The files no longer fit on ${original.name}, so this is ${disk.format.name}, without system tracks.`,
      ]
    : [];
  return { format: disk.format, container, bytes: wrapped(disk, container, now), warnings };
}
