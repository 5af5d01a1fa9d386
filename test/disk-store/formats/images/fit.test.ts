// A disk whose format is nearly one that is known, or nearly the one that is named.
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { RefusedError } from "#disk-store/formats/errors";
import {
  diskdefNames,
  extractDiskdef,
  parseDiskdef,
  sizeOf,
} from "#disk-store/formats/images/diskdef";
import { readImage, writeImage } from "#disk-store/formats/images/index";
import { formatOf } from "#disk-store/formats/segment-formats";
import { runNow } from "#task";
import { filesIn, hex, pattern, segmentOf } from "./disks.ts";

const CPMTOOLS_DISKDEFS = "/etc/cpmtools/diskdefs";

function text(lines: number) {
  return Buffer.from(`${Array.from({ length: lines }, (_, n) => `Line ${n}\r\n`).join("")}\x1a`);
}

const FILES = {
  "A.COM": pattern(5120),
  "B.TXT": text(900),
  "C.COM": pattern(20_480, 3),
  "D.DOC": text(300),
};
const sample = segmentOf("cpm", FILES);
const expected = filesIn("cpm", sample);

function diskdefWith(figures = {}) {
  const usual = { seclen: 512, tracks: 80, sectrk: 10, blocksize: 2048, maxdir: 128, boottrk: 2 };
  const lines = Object.entries({ ...usual, ...figures }).map((figure) => figure.join(" "));
  return ["diskdef mine", ...lines, "end"].join("\n");
}

const imageOf = (figures, volume = sample) =>
  writeImage(volume, "cpm", { diskdef: diskdefWith(figures) }).bytes;

test.each([
  ["kpii", 128],
  ["kpii", 1024],
  ["kpii", 10_240],
  ["kpiv", 128],
])("%s with %i bytes to spare is still that", (name, spare) => {
  const image = Buffer.concat([writeImage(sample, "cpm", { format: name }).bytes, pattern(spare)]);
  const { format, volume, warnings } = readImage(image);
  expect([format.name, filesIn("cpm", volume), warnings]).toEqual([name, expected, []]);
});

test.each([
  [
    "blocks of another size",
    { boottrk: 1, maxdir: 64, blocksize: 4096, dirblks: 2 },
    "sizes do not agree",
  ],
  [
    "another skew",
    { boottrk: 1, maxdir: 16, dirblks: 2, skew: 3 },
    "do not hold what their types say",
  ],
])(
  "a Kaypro's directory with %s is refused, or taken with a warning if it is named",
  (_, figures, why) => {
    const image = imageOf(figures).fill(0xe5, 5120 + 512, 5120 + 2048);
    expect(() => readImage(image)).toThrow(why);
    expect(readImage(image, { format: "kpiv" }).warnings[0]).toContain("may not be kpiv");
  },
);

test.runIf(existsSync(CPMTOOLS_DISKDEFS))(
  "no floppy that cpmtools knows is misread in silence",
  () => {
    const diskdefs = readFileSync(CPMTOOLS_DISKDEFS, "utf8");
    const outcomes = diskdefNames(diskdefs).map((name) => {
      try {
        const diskdef = extractDiskdef(diskdefs, name);
        if (sizeOf(parseDiskdef(diskdef)) > 1_500_000) {
          return "large";
        }
        const { volume, warnings } = readImage(writeImage(sample, "cpm", { diskdef }).bytes);
        const isRight = JSON.stringify(filesIn("cpm", volume)) === JSON.stringify(expected);
        return isRight ? "right" : warnings.length > 0 ? "warned" : `wrong: ${name}`;
      } catch (error) {
        expect(error).toBeInstanceOf(RefusedError);
        return "refused";
      }
    });
    expect(outcomes.filter((outcome) => outcome.startsWith("wrong"))).toEqual([]);
    expect(outcomes).toContain("right");
  },
);

describe("a diskdef that does not fit", () => {
  test("for want of logicalextents gives the right bytes, a warning, and an export to match", () => {
    const volume = segmentOf("cpm", { "BIG.DAT": pattern(40_960) });
    const image = imageOf({ logicalextents: 1 }, volume);
    const { warnings, origin, ...read } = readImage(image, { diskdef: diskdefWith() });
    expect(filesIn("cpm", read.volume)).toEqual(filesIn("cpm", volume));
    expect(warnings).toEqual([expect.stringMatching(/same extent of BIG.DAT.*logicalextents 1/)]);
    expect(hex(writeImage(read.volume, "cpm", { origin }).bytes)).toBe(hex(image));
  });

  test("for too small a maxdir names the files that are missing", () => {
    const files = Object.fromEntries(
      Array.from({ length: 300 }, (_, n) => [`F${n}`, pattern(128, n)]),
    );
    const image = imageOf({ tracks: 160, maxdir: 512 }, segmentOf("cpm", files, 8192));
    expect(
      readImage(image, { diskdef: diskdefWith({ tracks: 160, maxdir: 256 }) }).warnings,
    ).toEqual([expect.stringMatching(/past "maxdir 256".*F256, .* and 36 more/)]);
  });

  test("is suspected when files share blocks", () => {
    const image = imageOf({});
    image[10_240 + 32 + 16] = image[10_240 + 16];
    const { warnings } = readImage(image, { diskdef: diskdefWith() });
    expect(warnings).toContainEqual(expect.stringMatching(/share blocks.*A.COM, B.TXT/));
  });
});

describe("an export", () => {
  // A Kaypro's system goes on in the blocks after its directory.
  const bootable = writeImage(sample, "cpm", { format: "kpii" }).bytes;
  bootable.set(pattern(5120, 5));
  bootable.set(pattern(2048, 6), 5120 + 2048);
  const { volume, origin } = readImage(bootable);

  test("is of the format that came in, with its system", () => {
    expect(hex(writeImage(volume, "cpm", { origin }).bytes)).toBe(hex(bootable));
    expect(hex(writeImage(volume, "cpm", { origin, format: "kpii" }).bytes)).toBe(hex(bootable));
    expect(writeImage(volume, "cpm", { origin, format: "kpiv" }).bytes[0]).toBe(0xe5);
  });

  test("is in the container that came in, unless its name says otherwise", () => {
    const wrapped = readImage(writeImage(volume, "cpm", { origin, container: "edsk" }).bytes);
    const containerFor = (choice) =>
      writeImage(volume, "cpm", { origin: wrapped.origin, ...choice }).container?.name;
    const choices = [{}, { extension: "DSK" }, { extension: "img" }, { container: "raw" }];
    expect(choices.map(containerFor)).toEqual(["edsk", "edsk", undefined, undefined]);
    expect(wrapped.origin.systemTracks).toEqual(origin.systemTracks);
  });

  test.each(["jv1", "jv3-sd", "jv3", "dmk-sd", "dmk", "nsi-sd"])(
    "of a %s disk is that again",
    (name) => {
      const kind = name.startsWith("nsi") ? "microdoz" : "multidos";
      const disk = segmentOf(kind, {});
      runNow(formatOf(kind).label?.(disk, "MINE", new Date(0)) ?? disk.readDirectory());
      const read = readImage(writeImage(disk, kind, { format: name }).bytes);
      expect(writeImage(read.volume, kind, { origin: read.origin }).format.name).toBe(name);
    },
  );

  test("says so when the files have outgrown that format", () => {
    const { format, warnings } = writeImage(segmentOf("cpm", { A: pattern(220_160) }), "cpm", {
      origin,
    });
    expect([format.name, warnings]).toEqual([
      "ibm-3740",
      [expect.stringContaining("no longer fit on kpii")],
    ]);
  });
});
