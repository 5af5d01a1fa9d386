// Which format a disk has. A size only narrows the choice: the directory and the files decide.
import { RECORD_SIZE } from "../cpm/geometry.ts";
import { RefusedError } from "../errors.ts";
import { isWholeSize, type FlatDisk, type ImageFormat, type Reading } from "./image-format.ts";

/** Real disks have the odd stray entry; a wrong format finds little else. */
const SOUND_ENTRIES_PER_UNSOUND = 4;

export interface Candidate {
  readonly format: ImageFormat;
  readonly reading: Reading;
  /** Why the choice of this format may be wrong. */
  readonly doubt?: string;
}

function refuse(message: string): never {
  throw new RefusedError("invalid", message);
}

function isTruncated({ format, reading }: Candidate, { bytes }: FlatDisk): boolean {
  const mayEndHere = format.mayBeShort && bytes.length % RECORD_SIZE === 0;
  return reading.cutFile !== undefined || (bytes.length < format.bytes && !mayEndHere);
}

function requireWhole(candidate: Candidate, disk: FlatDisk): Candidate {
  const { format, reading } = candidate;
  if (isTruncated(candidate, disk)) {
    const loss = reading.cutFile === undefined ? "" : `, and part of ${reading.cutFile} is missing`;
    refuse(
      `The image is truncated: it has ${disk.bytes.length} of the ${format.bytes} bytes of ${format.name}${loss}.`,
    );
  }
  return candidate;
}

export function readAs(format: ImageFormat, disk: FlatDisk): Candidate {
  const reading = format.read(disk);
  if (!reading) {
    refuse(
      `The image is truncated, or is not ${format.name}: it does not reach past that format's directory.`,
    );
  }
  if (reading.unsound > reading.sound || (reading.sound === 0 && !reading.isBlank)) {
    refuse(`The image is not ${format.name}: no directory is where that format has it.`);
  }
  return requireWhole({ format, reading }, disk);
}

/** A container may have any number of tracks, but says what they are like. */
function couldHold(format: ImageFormat, { bytes, sectorSize, sectorsPerTrack }: FlatDisk): boolean {
  if (sectorSize === undefined) {
    return format.isOnlyRecognisedWhole
      ? bytes.length === format.bytes
      : bytes.length < format.bytes || isWholeSize(bytes.length, format.bytes);
  }
  const { recording } = format;
  return sectorSize === recording?.sectorSize && sectorsPerTrack === recording.sectorsPerTrack;
}

function hasFiles({ reading: { sound, unsound } }: Candidate): boolean {
  return sound > 0 && unsound * SOUND_ENTRIES_PER_UNSOUND <= sound;
}

/** In order of weight. Each keeps the candidates that score lowest. */
const DOUBTS: readonly ((candidate: Candidate, disk: FlatDisk) => number)[] = [
  // A North Star CP/M disk has a token DOS directory too.
  ({ format }) => Number(format.kind !== "cpm"),
  ({ reading }) => Number(reading.misfit !== undefined),
  ({ reading }) => (reading.unsound + reading.odd + (reading.garbled ?? 0)) / reading.sound,
  ({ format }, { bytes }) => Number(bytes.length !== format.bytes),
  ({ reading }) => Number(!reading.isWholeDisk && !reading.endsWithItsFiles),
  // One format's directory may lie over the latter part of another's.
  ({ reading }) => -reading.sound,
  (candidate, disk) => Number(isTruncated(candidate, disk)),
];

function likeliest(candidates: readonly Candidate[], disk: FlatDisk): readonly Candidate[] {
  return DOUBTS.reduce((left, doubt) => {
    const least = Math.min(...left.map((candidate) => doubt(candidate, disk)));
    return left.filter((candidate) => doubt(candidate, disk) === least);
  }, candidates);
}

export function recognise(formats: readonly ImageFormat[], disk: FlatDisk): Candidate {
  const candidates = formats
    .filter((format) => couldHold(format, disk))
    .flatMap((format) => {
      const reading = format.read(disk);
      return reading ? [{ format, reading }] : [];
    });
  const best = likeliest(candidates.filter(hasFiles), disk);
  const chosen =
    best[0] ?? candidates.find(({ reading }) => reading.isBlank && reading.isWholeDisk);
  if (!chosen) {
    refuse(
      `The image (${disk.bytes.length} bytes) is truncated or of an unknown format: it has no CP/M, North Star or TRS-80 directory where a known format has one. For another CP/M format, name its diskdef.`,
    );
  }
  requireWhole(chosen, disk);
  if (chosen.reading.misfit !== undefined) {
    refuse(
      `The image is of an unknown format. It has a directory where ${chosen.format.name} has one, but ${chosen.reading.misfit}. Name its diskdef, or name that format to take the files as they are.`,
    );
  }
  if (best.length > 1) {
    const names = best.map(({ format }) => format.name).join(" or ");
    refuse(`The image is ambiguous: it could be ${names}. Name its format.`);
  }
  const { format, reading } = chosen;
  // cpmtools would have stopped sooner, so this may be the whole of a smaller disk.
  const isOddlyShort = disk.bytes.length < format.bytes && reading.endsWithItsFiles === false;
  const doubt = `The image has ${disk.bytes.length} of the ${format.bytes} bytes of ${format.name}. If it is a whole disk of another format, its files are wrong: name its diskdef.`;
  return isOddlyShort ? { ...chosen, doubt } : chosen;
}
