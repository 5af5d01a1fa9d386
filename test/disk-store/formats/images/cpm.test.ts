import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cpmFormat } from "#disk-store/formats/cpm/format";
import { RefusedError } from "#disk-store/formats/errors";
import { CPM_DISKS } from "#disk-store/formats/images/cpm-disks";
import { diskdefNames, extractDiskdef, parseDiskdef } from "#disk-store/formats/images/diskdef";
import { readImage, writeImage } from "#disk-store/formats/images/index";
import { runNow } from "#task";
import { hasCpmtools } from "../cpm/cpmtools.ts";
import {
  cpmtoolsFolder,
  extractWithCpmtools,
  filesIn,
  hex,
  pattern,
  QX10_BY_SIDES,
  segmentOf,
} from "./disks.ts";

const SAMPLE = {
  "BIG.DAT": pattern(35_200),
  EMPTY: pattern(0),
  "3:A.COM": pattern(128, 2),
  "15:A.COM": pattern(2048, 3),
};
const sample = () => segmentOf("cpm", SAMPLE);
const expected = filesIn("cpm", sample());
const imageOf = (choice) => writeImage(sample(), "cpm", choice).bytes;
const DIRECTORY_OF_3740 = 2 * 26 * 128;
const OWN_DISKDEF =
  "diskdef own\n seclen 256\n tracks 80\n sectrk 8\n blocksize 2048\n maxdir 64\n boottrk 1\n skewtab 0,3,6,1,4,7,2,5\n offset 2trk\n logicalextents 1\nend\n";
const CPMTOOLS_DISKDEFS = "/etc/cpmtools/diskdefs";

describe.each(CPM_DISKS.map((format) => [format.name, format]))("%s", (name, { recording }) => {
  const isCpmtools = hasCpmtools && !name.startsWith("epsqx10-");

  test("is recognised by its content", () => {
    const { format, volume, warnings } = readImage(imageOf({ format: name }));
    expect([format.name, filesIn("cpm", volume), warnings]).toEqual([name, expected, []]);
  });

  test.runIf(isCpmtools)("is read back by cpmtools", () => {
    expect(extractWithCpmtools(imageOf({ format: name }), ["-f", name])).toEqual(expected);
  });

  test.runIf(isCpmtools)("is recognised as cpmtools makes it, short and with counted bytes", () => {
    const { cwd, run } = cpmtoolsFolder();
    writeFileSync(join(cwd, "a.dat"), pattern(20_001));
    run("mkfs.cpm", "-f", name, "image");
    run("cpmcp", "-f", name, "image", "a.dat", "2:");
    // So short an image of this is an equally good one of the smaller hard disk.
    const choice = name === "z80pack-hdb" ? { format: name } : {};
    const { volume } = readImage(readFileSync(join(cwd, "image")), choice);
    expect(filesIn("cpm", volume)).toEqual({ "2:A.DAT": hex(pattern(20_001)) });
  });

  test.runIf(recording)("goes in and out of an ImageDisk file", () => {
    const image = imageOf({ format: name, container: "imd" });
    const { format, volume, warnings } = readImage(image);
    expect([format.name, filesIn("cpm", volume), warnings]).toEqual([name, expected, []]);
  });
});

test.runIf(hasCpmtools).each([
  ["ibm-3740", "imd,eight"],
  ["kpii", "imd,kaypro"],
  ["epsqx10", "imd,epson", QX10_BY_SIDES],
])("cpmtools reads %s from our ImageDisk file", (format, driver, diskdefs = undefined) => {
  const image = imageOf({ format, container: "imd" });
  expect(extractWithCpmtools(image, ["-f", format, "-T", driver], diskdefs)).toEqual(expected);
});

test("attributes, holes and counted bytes survive an export, an import and growth", () => {
  const volume = segmentOf("cpm", { "A.DAT": pattern(40_960) }, 512);
  for (const entry of [0, 32, 64]) {
    [1, 9, 10, 11].forEach((position) => (volume.bytes[entry + position] |= 0x80));
  }
  volume.bytes.fill(0, 18, 32);
  volume.bytes[64 + 13] = 5;
  const before = filesIn("cpm", volume);
  const imported = readImage(writeImage(volume, "cpm").bytes).volume;
  const grown = runNow(cpmFormat.upkeep.resized(imported, 16384));
  expect(filesIn("cpm", grown)).toEqual(before);
  expect(before["0:A.DAT"].length / 2).toBe(40_960 - 128 + 5);
  expect(hex(grown.bytes.subarray(0, 12))).toBe(hex(volume.bytes.subarray(0, 12)));
  expect(hex(grown.bytes.subarray(18, 24))).toBe("000000000000");
});

test("an export takes the first usual format with room, and says when the one named has none", () => {
  const large = segmentOf("cpm", { "A.DAT": pattern(300_032) });
  expect(writeImage(sample(), "cpm").format.name).toBe("ibm-3740");
  expect(writeImage(large, "cpm").format.name).toBe("z80pack-hd");
  expect(() => writeImage(large, "cpm", { format: "ibm-3740" })).toThrow(
    /do not fit on ibm-3740.*A.DAT needs 293K, and 241K is free/,
  );
  expect(() => writeImage(large, "cpm", { format: "nsi-dd" })).toThrow("for microdoz segments");
  expect(() => imageOf({ format: "z80pack-hd", container: "imd" })).toThrow("cannot hold");
});

test("a full disk of small files fits the segment that is made for it", () => {
  const files = Object.fromEntries(
    Array.from({ length: 64 }, (_, n) => [`F${n}`, pattern(3072, n)]),
  );
  const volume = segmentOf("cpm", files);
  expect(
    filesIn("cpm", readImage(writeImage(volume, "cpm", { format: "ibm-3740" }).bytes).volume),
  ).toEqual(filesIn("cpm", volume));
});

describe("a bad image", () => {
  const raw = imageOf({ format: "ibm-3740" });
  const imd = imageOf({ container: "imd" });

  test.each([
    ["cut within a file", raw.subarray(0, 20_480), /truncated.*BIG.DAT/],
    ["cut within a sector", raw.subarray(0, 200_001), /truncated: it has 200001 of the 256256/],
    ["empty", new Uint8Array(0), /unknown format/],
    ["all zeros", new Uint8Array(256_256), /unknown format/],
    ["noise", pattern(256_256), /unknown format/],
    ["text", Buffer.from("Dear diary,\n".repeat(20_000)).subarray(0, 179_200), /unknown format/],
    ["blank only where directories lie", pattern(256_256).fill(0xe5, 0, 30_000), /unknown format/],
    ["an ImageDisk file cut short", imd.subarray(0, 5000), /ImageDisk file is truncated/],
    ["an ImageDisk heading alone", Buffer.from("IMD 1.18\x1a"), /has no tracks/],
  ])("is refused: %s", (_, image, message) => {
    expect(() => readImage(image)).toThrow(message);
  });

  test("is refused if two formats suit it equally, until one is named", () => {
    const image = imageOf({ format: "osborne1" });
    image.set(
      writeImage(
        segmentOf("cpm", {
          A: pattern(0),
          B: pattern(0),
          C: pattern(0),
          D: pattern(0),
          E: pattern(0),
          F: pattern(0),
        }),
        "cpm",
        { format: "kpii" },
      ).bytes.subarray(0, 15_360),
    );
    expect(() => readImage(image)).toThrow("could be kpii or osborne1");
    expect(filesIn("cpm", readImage(image, { format: "osborne1" }).volume)).toEqual(expected);
  });

  test("is refused if it is not of the format named", () => {
    expect(() => readImage(raw, { format: "epsqx10" })).toThrow("is not epsqx10");
  });

  test("loses a stray entry, with a warning", () => {
    const image = Uint8Array.from(raw);
    image.set(Buffer.from("\0STRAY   COM\0\0\0\x08\xff", "latin1"), DIRECTORY_OF_3740 + 12 * 128);
    const { volume, warnings } = readImage(image);
    expect([filesIn("cpm", volume), warnings]).toEqual([
      expected,
      [expect.stringContaining("1 (of STRAY.COM)")],
    ]);
  });

  test("names a file with a sector that ImageDisk could not read", () => {
    const image = Buffer.from(imd);
    image[image.indexOf(SAMPLE["BIG.DAT"].subarray(0, 128)) - 1] = 5;
    expect(readImage(image).warnings).toEqual([expect.stringMatching(/^BIG.DAT has a sector/)]);
  });

  test("is refused or read to a sound listing, however it is damaged", () => {
    const changes = fc.array(fc.tuple(fc.nat(11_000), fc.nat(255)), { maxLength: 40 });
    fc.assert(
      fc.property(
        fc.constantFrom(raw, imd),
        changes,
        fc.option(fc.nat(60_000)),
        (whole, edits, length) => {
          const image = Uint8Array.from(whole);
          edits.forEach(([at, value]) => (image[at] = value));
          try {
            const { format, volume } = readImage(image.subarray(0, length ?? undefined));
            expect(() => filesIn(format.kind, volume)).not.toThrow();
          } catch (error) {
            expect(error).toBeInstanceOf(RefusedError);
          }
        },
      ),
      { numRuns: 150 },
    );
  });
});

test("a blank disk makes an empty segment", () => {
  expect(filesIn("cpm", readImage(new Uint8Array(256_256).fill(0xe5)).volume)).toEqual({});
});

test("any files come back from any format, which is recognised", () => {
  const name = fc.stringMatching(/^[0-9]:[A-Z][A-Z0-9]{0,7}$/);
  const files = fc.dictionary(
    name,
    fc.nat(160).map((records) => pattern(records * 128, records)),
    { minKeys: 1, maxKeys: 4 },
  );
  fc.assert(
    fc.property(files, fc.constantFrom(...CPM_DISKS.slice(0, -2)), (chosen, format) => {
      const volume = segmentOf("cpm", chosen);
      expect(filesIn("cpm", readImage(format.write(volume)).volume)).toEqual(
        filesIn("cpm", volume),
      );
    }),
    { numRuns: 60 },
  );
});

describe("diskdefs", () => {
  test("one of the user's own works both ways", () => {
    const image = imageOf({ diskdef: OWN_DISKDEF });
    expect(filesIn("cpm", readImage(image, { diskdef: OWN_DISKDEF }).volume)).toEqual(expected);
    if (hasCpmtools) {
      expect(extractWithCpmtools(image, ["-f", "own"], OWN_DISKDEF)).toEqual(expected);
    }
  });

  test("comments, case, line ends and a missing end make no difference", () => {
    const untidy = `# mine\r\n${OWN_DISKDEF.replace("seclen", "SECLEN\t").replace("end", "diskdef next").replaceAll("\n", " ; why\r\n")}`;
    expect(parseDiskdef(extractDiskdef(untidy, "own"))).toEqual(parseDiskdef(OWN_DISKDEF));
  });

  test.each([
    ["seclen 256", "seclen 100", "seclen must be one of"],
    ["tracks 80", "", "tracks needs a whole number"],
    ["tracks 80", "tracks 1", "no room is left"],
    ["2,5", "2,2", "skewtab must name each sector"],
    ["2trk", "far", "offset needs"],
    ["2trk", "9999M", "too large"],
  ])("%s changed to '%s' is refused", (old, changed, message) => {
    expect(() => imageOf({ diskdef: OWN_DISKDEF.replace(old, changed) })).toThrow(message);
  });

  test("any figures are refused, or carry the files", () => {
    const figure = (keyword, values) => values.map((value) => `${keyword} ${value}`);
    const figures = fc.tuple(
      figure("seclen", fc.constantFrom(128, 256, 512, 1024)),
      figure("sectrk", fc.nat(40)),
      figure("tracks", fc.nat(100)),
      figure("blocksize", fc.constantFrom(1024, 2048, 4096, 16384)),
      figure("maxdir", fc.nat(300)),
      figure("bootsec", fc.nat(60)),
      figure("skew", fc.nat(50)),
      figure("offset", fc.nat(999)),
    );
    fc.assert(
      fc.property(figures, (lines) => {
        const diskdef = ["diskdef any", ...lines].join("\n");
        let image;
        try {
          image = imageOf({ diskdef });
        } catch (error) {
          return error instanceof RefusedError;
        }
        expect(filesIn("cpm", readImage(image, { diskdef }).volume)).toEqual(expected);
      }),
    );
  });

  test.runIf(existsSync(CPMTOOLS_DISKDEFS))("all of cpmtools' own are understood", () => {
    const text = readFileSync(CPMTOOLS_DISKDEFS, "utf8");
    const refused = diskdefNames(text).filter((name) => {
      try {
        return !parseDiskdef(extractDiskdef(text, name));
      } catch {
        return true;
      }
    });
    // That one has more blocks of 1K than CP/M can count.
    expect(refused.filter((name) => name !== "td143ssdd8")).toEqual([]);
  });
});
