// The CP/M disks that are recognised without a diskdef. Names and figures agree with cpmtools'.
import { cpmImageFormat } from "./cpm-image.ts";
import { parseDiskdef } from "./diskdef.ts";
import type { ImageFormat, Recording } from "./image-format.ts";

interface Details {
  readonly isUsual?: boolean;
  readonly mayBeShort?: boolean;
  readonly isOnlyRecognisedWhole?: boolean;
  /** Where it is not the likely one; null for a disk that ImageDisk cannot read. */
  readonly recording?: Partial<Recording> | null;
}

function disk(
  name: string,
  description: string,
  figures: Record<string, number>,
  details: Details = {},
): ImageFormat {
  const lines = Object.entries(figures).map((figure) => figure.join(" "));
  const format = cpmImageFormat(parseDiskdef([`diskdef ${name}`, ...lines].join("\n")));
  const recording =
    format.recording && details.recording !== null
      ? { ...format.recording, ...details.recording }
      : undefined;
  return { ...format, description, ...details, recording };
}

const KAYPRO = { seclen: 512, sectrk: 10, maxdir: 64, boottrk: 1 };
const OSBORNE = { seclen: 1024, sectrk: 5, tracks: 40, blocksize: 1024, maxdir: 64, boottrk: 3 };
const QX10 = { seclen: 512, blocksize: 2048, maxdir: 128 };
const NORTH_STAR = { seclen: 512, sectrk: 10, maxdir: 64, skew: 5, boottrk: 2 };
const ROMWBW = { seclen: 512, sectrk: 16, blocksize: 4096 };

/** The names are those of RomWBW's own diskdefs. */
export const ROMWBW_SLICES = {
  modern: disk(
    "wbw_hd1k",
    "RomWBW slice, 1,024 entries",
    { ...ROMWBW, tracks: 1024, maxdir: 1024, boottrk: 2 },
    { isOnlyRecognisedWhole: true },
  ),
  legacy: disk(
    "wbw_hd512",
    "RomWBW slice, 512 entries",
    { ...ROMWBW, tracks: 1040, maxdir: 512, boottrk: 16 },
    { isOnlyRecognisedWhole: true },
  ),
};

/** Recognised only in a JV3 or DMK file, since a raw image of it has the size of several others. */
export const MONTEZUMA_DISK = disk("montezuma", "Montezuma Micro CP/M data disk, for the Model 4", {
  seclen: 512,
  sectrk: 10,
  tracks: 40,
  blocksize: 2048,
  maxdir: 128,
  skew: 2,
  boottrk: 0,
});

export const CPM_DISKS: readonly ImageFormat[] = [
  disk(
    "ibm-3740",
    "8-inch IBM 3740",
    { seclen: 128, sectrk: 26, tracks: 77, blocksize: 1024, maxdir: 64, skew: 6, boottrk: 2 },
    { isUsual: true },
  ),
  disk(
    "kpii",
    "Kaypro II",
    { ...KAYPRO, tracks: 40, blocksize: 1024, dirblks: 4 },
    { recording: { firstSectors: [0] } },
  ),
  disk(
    "kpiv",
    "Kaypro 4",
    { ...KAYPRO, tracks: 80, blocksize: 2048, dirblks: 2 },
    { recording: { sides: 2, firstSectors: [0, 10] } },
  ),
  disk("osb1sssd", "Osborne 1, single density", {
    ...OSBORNE,
    seclen: 256,
    sectrk: 10,
    blocksize: 2048,
    skew: 2,
  }),
  disk("osborne1", "Osborne 1, double density", OSBORNE),
  disk(
    "osborne4",
    "Osborne Vixen",
    { ...OSBORNE, tracks: 80, blocksize: 2048, maxdir: 128, skew: 2, boottrk: 2 },
    { recording: { sides: 2 } },
  ),
  disk(
    "epsqx10",
    "Epson QX-10",
    { ...QX10, sectrk: 20, tracks: 40, boottrk: 2 },
    { recording: { sectorsPerTrack: 10, sides: 2, inches: 5 } },
  ),
  // A QX-10 system disk has 4K on its first four tracks, or on the first alone, and 5K on the rest.
  disk(
    "epsqx10-396",
    "Epson QX-10, four short tracks",
    {
      ...QX10,
      sectrk: 2,
      tracks: 396,
      bootsec: 32,
    },
    { mayBeShort: false },
  ),
  disk(
    "epsqx10-399",
    "Epson QX-10, one short track",
    {
      ...QX10,
      sectrk: 2,
      tracks: 399,
      bootsec: 38,
    },
    { mayBeShort: false },
  ),
  disk(
    "mdsad175",
    "North Star CP/M, double density",
    { ...NORTH_STAR, tracks: 35, blocksize: 1024 },
    { recording: null },
  ),
  disk(
    "mdsad350",
    "North Star CP/M, quad density",
    { ...NORTH_STAR, tracks: 70, blocksize: 2048 },
    { recording: null },
  ),
  disk(
    "z80pack-hd",
    "z80pack 4 MB hard disk",
    { seclen: 128, sectrk: 128, tracks: 255, blocksize: 2048, maxdir: 1024, boottrk: 0 },
    { isUsual: true },
  ),
  disk(
    "z80pack-hdb",
    "z80pack 512 MB hard disk",
    { seclen: 128, sectrk: 16384, tracks: 256, blocksize: 16384, maxdir: 8192, boottrk: 0 },
    { isUsual: true },
  ),
];

function amstradDisk(
  name: string,
  description: string,
  boottrk: number,
  firstSector: number,
): ImageFormat {
  const figures = { seclen: 512, sectrk: 9, tracks: 40, blocksize: 1024, maxdir: 64, boottrk };
  const recording = { firstSectors: [firstSector] };
  return disk(name, description, figures, { isOnlyRecognisedWhole: true, recording });
}

export const AMSTRAD_DISKS: readonly ImageFormat[] = [
  amstradDisk("pcw", "Amstrad PCW and Spectrum +3", 1, 1),
  amstradDisk("cpcsys", "Amstrad CPC, system disk", 2, 0x41),
  amstradDisk("cpcdata", "Amstrad CPC, data disk", 0, 0xc1),
];
