import type { SegmentKind } from "#protocol";
import type { MemoryVolume } from "../memory-volume.ts";
import type { Volume } from "../volume.ts";

/** More than the largest segment, and than RomWBW's card of six slices. */
export const MAX_IMAGE_BYTES = 64 * 1024 * 1024;

/** An image may end with a transfer's padding, an emulator's notes or a few tracks past the last. */
export function isWholeSize(bytes: number, diskBytes: number): boolean {
  return bytes >= diskBytes && bytes <= diskBytes + diskBytes / 12;
}

/** A disk's sectors in order, taken out of whatever container held them. */
export interface FlatDisk {
  readonly bytes: Uint8Array;
  /** Where the container records them. */
  readonly sectorSize?: number;
  readonly sectorsPerTrack?: number;
  /** The offsets in `bytes` of sectors that could not be read when the image was made. */
  readonly badSectors?: ReadonlySet<number>;
}

/** How a disk's sectors lie on its tracks, for containers that record it. */
export interface Recording {
  readonly sectorSize: number;
  readonly sectorsPerTrack: number;
  readonly sides: number;
  readonly encoding: "fm" | "mfm";
  readonly inches: 5 | 8;
  /** The number of a track's first sector, on each side. */
  readonly firstSectors: readonly number[];
}

export interface Contents {
  /** The disk's files, as a segment. */
  readonly volume: MemoryVolume;
  readonly warnings: readonly string[];
  /** What the disk holds outside its files and directory. */
  readonly systemTracks?: Uint8Array;
  /** The format that writes such a disk, if that is not the one that read it. */
  readonly writtenAs?: string;
  /** What it was read by, if the format's own had to be corrected. */
  readonly diskdef?: string;
}

/** What a format makes of a disk's directory. */
export interface Reading {
  /** Directory entries that make sense, and those that do not. */
  readonly sound: number;
  readonly unsound: number;
  /** Sound entries that are unusual in this format, and may be usual in a similar one. */
  readonly odd: number;
  /** Files whose bytes belie their type. */
  readonly garbled?: number;
  /** Why the files make no sense in this format, though the directory does. */
  readonly misfit?: string;
  /** With no files, whether anything else shows that the disk has this format. */
  readonly isBlank: boolean;
  /** Whether the image has all of the disk, and little more. */
  readonly isWholeDisk: boolean;
  /** Whether the image stops soon after the last sector in use. */
  readonly endsWithItsFiles?: boolean;
  /** A file whose sectors lie beyond the image's end. */
  readonly cutFile: string | undefined;
  contents(): Contents;
}

export interface NamedFormat {
  /** For CP/M, cpmtools' name. */
  readonly name: string;
  readonly description: string;
  readonly kind: SegmentKind;
  /** What a raw image's name usually ends with, after the dot. */
  readonly extension: string;
  /** The size of a whole raw image, or of the smallest where there are several. */
  readonly bytes: number;
  /** Undefined for a disk that only a raw image can hold. */
  readonly recording?: Recording;
  /** cpmtools writes no further than the last sector in use, so its images may lack nothing. */
  readonly mayBeShort?: boolean;
  /** A raw image of another size is likelier to be of another format. */
  readonly isOnlyRecognisedWhole?: boolean;
  /** Whether an export may choose this format unasked. The first that has room is taken. */
  readonly isUsual?: boolean;
  /** A raw image; a "no-room" refusal if the files do not fit. */
  write(volume: Volume, systemTracks?: Uint8Array): Uint8Array;
}

/** A format with one shape of disk. */
export interface ImageFormat extends NamedFormat {
  /** Undefined if the image does not even hold a directory. */
  read(disk: FlatDisk): Reading | undefined;
}

/** A wrapping round a disk's sectors. */
export interface Container {
  readonly name: string;
  readonly title: string;
  readonly extension: string;
  holds(file: Uint8Array): boolean;
  /** If the file is damaged, a refusal whose message follows "The file". */
  unwrap(file: Uint8Array): FlatDisk;
  wrap(sectors: Uint8Array, recording: Recording, now: Date): Uint8Array;
}
