// What a directory on a real disk comes to, whichever system wrote it.
import type { Attributes, FileDate, Label } from "../../multidos/index.ts";
import { DOS_SECTOR_SIZE, dosSectorOf, labelOf } from "../../multidos/index.ts";
import type { Sector, Tracks } from "./sectors.ts";

export interface ListedFile {
  readonly name: string;
  readonly attributes: Attributes;
  readonly size: number;
  /** Places in the listing's `SectorRun`. */
  readonly sectors: readonly number[];
  /** What the user should know of it. */
  readonly warning?: string | undefined;
}

export interface Listing {
  readonly run: SectorRun;
  readonly label: Label;
  readonly files: readonly ListedFile[];
  readonly directorySectors: readonly number[];
  /** Entries in use whose names make no sense. */
  readonly unsound: number;
}

/** A disk's sectors in the order in which its system counts them. */
export class SectorRun {
  readonly tracks: Tracks;
  readonly sides: readonly number[];
  /** NEWDOS/80 does not count a track 0 of another density. */
  readonly firstCylinder: number;

  constructor(tracks: Tracks, sides: readonly number[], firstCylinder = 0) {
    this.tracks = tracks;
    this.sides = sides;
    this.firstCylinder = firstCylinder;
  }

  get length(): number {
    const { cylinders, sectorsPerTrack } = this.tracks;
    return (cylinders - this.firstCylinder) * this.sides.length * sectorsPerTrack;
  }

  at(place: number): Sector | undefined {
    const { sectorsPerTrack } = this.tracks;
    const track = Math.floor(place / sectorsPerTrack);
    const cylinder = this.firstCylinder + Math.floor(track / this.sides.length);
    return this.tracks.at(
      cylinder,
      this.sides[track % this.sides.length] ?? 0,
      place % sectorsPerTrack,
    );
  }

  /** A sector that is not there reads as zeros. */
  read(places: readonly number[]): Uint8Array {
    const bytes = new Uint8Array(places.length * DOS_SECTOR_SIZE);
    places.forEach((place, index) => dosSectorOf(bytes, index).set(this.at(place)?.data ?? []));
    return bytes;
  }
}

export function isSoundName(name: string): boolean {
  return /^[!-~][ -~]*$/.test(name);
}

export function soundDate(date: FileDate | undefined): FileDate | undefined {
  return date && date.month >= 1 && date.month <= 12 && date.day >= 1 ? date : undefined;
}

/** Later systems keep other things where the AUTO command was. */
export function soundLabel(gat: Uint8Array): Label {
  const label = labelOf(gat);
  const printable = (text: string): string => text.replace(/[^ -~]/g, " ").trimEnd();
  const auto = /^[ -~\n]*$/.test(label.auto) ? label.auto.trimEnd() : "";
  return { ...label, name: printable(label.name), date: printable(label.date), auto };
}
