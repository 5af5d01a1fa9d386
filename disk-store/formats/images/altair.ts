// CP/M on the MITS Altair's 8-inch disks. An image has all 137 bytes of each hard sector:
//
//   tracks 0-5    track+80H  2 bytes                    data  FFH  sum
//   tracks 6-76   track+80H  sector  2 bytes  sum  2 bytes  data  FFH
//
// From track 6 on, sector n lies in place 17n, counted round the track's 32.
import { sumOfBytes } from "../archives/checksums.ts";
import { RECORD_SIZE } from "../cpm/geometry.ts";
import { cpmImageFormat } from "./cpm-image.ts";
import { parseDiskdef } from "./diskdef.ts";
import type { FlatDisk, ImageFormat } from "./image-format.ts";

const TRACKS = 77;
const SECTORS_PER_TRACK = 32;
const FRAME_SIZE = 137;
const SYSTEM_TRACKS = 6;
const DATA_SKEW = 17;
const SYNC_BIT = 0x80;
const STOP_BYTE = 0xff;
const SystemFrame = { data: 3, stop: 131, sum: 132 } as const;
const DataFrame = { sector: 1, sum: 4, data: 7, stop: 135 } as const;
/** What the loader reads from each system sector's two bytes: the size of the boot file. */
const BOOT_SIZE = [0x00, 0x01];

const SKEW = [0, 2, 4, 6, 1, 3, 5, 7].flatMap((first) => [0, 8, 16, 24].map((at) => first + at));
const plain = cpmImageFormat(
  parseDiskdef(`diskdef altair
    seclen ${RECORD_SIZE}
    tracks ${TRACKS}
    sectrk ${SECTORS_PER_TRACK}
    blocksize 2048
    maxdir 64
    boottrk 2
    logicalextents 1
    skewtab ${SKEW.join()}`),
);

class Frame {
  readonly #track: number;
  readonly #sector: number;
  readonly #bytes: Uint8Array;
  readonly #at: typeof SystemFrame | typeof DataFrame;

  /** `record` counts the disk's sectors in order. */
  constructor(image: Uint8Array, record: number) {
    this.#track = Math.floor(record / SECTORS_PER_TRACK);
    this.#sector = record % SECTORS_PER_TRACK;
    this.#at = this.#track < SYSTEM_TRACKS ? SystemFrame : DataFrame;
    const place = (this.#sector * (this.#at === DataFrame ? DATA_SKEW : 1)) % SECTORS_PER_TRACK;
    const start = (this.#track * SECTORS_PER_TRACK + place) * FRAME_SIZE;
    this.#bytes = image.subarray(start, start + FRAME_SIZE);
  }

  get data(): Uint8Array {
    return this.#bytes.subarray(this.#at.data, this.#at.stop);
  }

  get isMarked(): boolean {
    return this.#bytes[0] === this.#track + SYNC_BIT && this.#bytes[this.#at.stop] === STOP_BYTE;
  }

  get hasRightSum(): boolean {
    return this.#bytes[this.#at.sum] === this.#sum();
  }

  write(data: Uint8Array): void {
    const heading = this.#at === DataFrame ? [this.#sector] : BOOT_SIZE;
    this.#bytes.set([this.#track + SYNC_BIT, ...heading]);
    this.data.set(data);
    this.#bytes[this.#at.stop] = STOP_BYTE;
    this.#bytes[this.#at.sum] = this.#sum();
  }

  #sum(): number {
    const [, , file = 0, count = 0, , nextTrack = 0, nextSector = 0] = this.#bytes;
    const links = this.#at === DataFrame ? file + count + nextTrack + nextSector : 0;
    return (sumOfBytes(this.data) + links) % 0x100;
  }
}

function framesOf(image: Uint8Array): Frame[] {
  const tracks = Math.min(Math.floor(image.length / (SECTORS_PER_TRACK * FRAME_SIZE)), TRACKS);
  return Array.from({ length: tracks * SECTORS_PER_TRACK }, (_, at) => new Frame(image, at));
}

/** Undefined unless most sectors are marked as the Altair marks them. */
function withoutFrames(image: Uint8Array): FlatDisk | undefined {
  const frames = framesOf(image);
  if (2 * frames.filter((frame) => frame.isMarked).length <= frames.length) {
    return undefined;
  }
  const bytes = new Uint8Array(frames.length * RECORD_SIZE);
  const badSectors = new Set<number>();
  frames.forEach((frame, record) => {
    bytes.set(frame.data, record * RECORD_SIZE);
    if (!frame.hasRightSum) {
      badSectors.add(record * RECORD_SIZE);
    }
  });
  return { bytes, sectorSize: RECORD_SIZE, badSectors };
}

const IMAGE_SIZE = TRACKS * SECTORS_PER_TRACK * FRAME_SIZE;

export const ALTAIR_DISK: ImageFormat = {
  name: plain.name,
  description: "MITS Altair 8-inch",
  kind: "cpm",
  extension: "dsk",
  bytes: IMAGE_SIZE,

  read({ bytes }) {
    const disk = withoutFrames(bytes);
    return disk && plain.read(disk);
  },

  write(volume, systemTracks) {
    const records = plain.write(volume, systemTracks);
    const image = new Uint8Array(IMAGE_SIZE);
    framesOf(image).forEach((frame, record) =>
      frame.write(records.subarray(record * RECORD_SIZE, (record + 1) * RECORD_SIZE)),
    );
    return image;
  },
};
