import { readFileSync } from "node:fs";
import fc from "fast-check";
import { decodeTrs80File, decodeTrsdos } from "trs80-base";
import { describe, expect, test } from "vitest";
import { RefusedError } from "#disk-store/formats/errors";
import { readImage, writeImage } from "#disk-store/formats/images/index";
import { dmk } from "#disk-store/formats/images/trs80/dmk";
import { jv3 } from "#disk-store/formats/images/trs80/jv3";
import { Disk, isStructural, nameHash } from "#disk-store/formats/multidos/index";
import { formatOf } from "#disk-store/formats/segment-formats";
import { runNow } from "#task";
import { softwarePath } from "../../../support/outside-material.ts";
import { hex, pattern, segmentOf } from "./disks.ts";

const directoryOf = (volume) => runNow(new Disk(volume).directory());
const entriesOf = (volume) => directoryOf(volume).files.filter((file) => !isStructural(file));
const filesOf = (volume) =>
  Object.fromEntries(
    entriesOf(volume).map(({ name }) => [name, hex(runNow(new Disk(volume).readFile(name)))]),
  );

function judged(image, fileName) {
  const system = decodeTrsdos(decodeTrs80File(image, fileName));
  const files = system.dirEntries.map((entry) => [
    entry.getFilename("/"),
    hex(system.readFile(entry)),
  ]);
  return { system, files: Object.fromEntries(files) };
}

const FILES = { "GAME.CMD": pattern(30_000), "DATA.TXT": pattern(513, 2), EMPTY: pattern(0) };
const source = segmentOf("multidos", FILES);
const imageOf = (format, volume = source) => writeImage(volume, "multidos", { format }).bytes;

describe("what we write", () => {
  test.each(["jv1", "jv3", "jv3-sd", "dmk", "dmk-sd"])(
    "%s is read by trs80-base and by us",
    (name) => {
      const volume = segmentOf("multidos", FILES);
      const date = { year: 1984, month: 11, day: 26 };
      const attributes = {
        date,
        recordLength: 80,
        level: 5,
        isInvisible: true,
        updateHash: 0x1234,
        accessHash: 0x5678,
      };
      runNow(new Disk(volume).setAttributes("DATA/TXT", attributes));
      runNow(new Disk(volume).setLabel({ name: "GAMES", auto: "DIR" }));
      const { bytes, format } = writeImage(volume, "multidos", { format: name });
      expect(bytes.length).toBe(format.bytes);

      const { system, files } = judged(bytes, `disk.${format.extension}`);
      expect(files).toEqual(filesOf(volume));
      expect(system.gatInfo).toMatchObject({ name: "GAMES", autoCommand: "DIR" });
      expect(system.dirEntries[1]).toMatchObject({
        ...date,
        lrl: 80,
        flags: 0x1d,
        updatePassword: 0x3412,
      });

      const read = readImage(bytes);
      expect([read.format.name, read.warnings]).toEqual([format.extension, []]);
      expect(filesOf(read.volume)).toEqual(files);
      expect(directoryOf(read.volume).find("DATA/TXT")).toMatchObject(attributes);
      expect(directoryOf(read.volume).label).toMatchObject({ name: "GAMES", auto: "DIR" });
    },
  );

  test.each(["dmk", "dmk-sd"])("%s has sound CRCs", (name) => {
    const sector = decodeTrs80File(imageOf(name), "disk.dmk").readSector(3, 0, 4);
    expect(sector.crcError).toBe(false);
  });

  test("larger files get a larger disk, and then a refusal", () => {
    const sized = (bytes) => segmentOf("multidos", { BIG: pattern(bytes) }, 2048);
    const [single, double] = [sized(300_000), sized(600_000)];
    expect(judged(imageOf("jv3", single), "disk.jv3").files).toEqual(filesOf(single));
    expect(filesOf(readImage(imageOf("dmk", double)).volume)).toEqual(filesOf(double));
    expect(() => imageOf("jv1", single)).toThrow(/do not fit on jv1.*BIG needs/);
  });

  test("an empty segment is an empty disk", () => {
    expect(filesOf(readImage(imageOf("jv1", segmentOf("multidos", {}))).volume)).toEqual({});
  });

  test.each([dmk, jv3])("any sectors come back from their file", (container) => {
    const seeds = fc.uint8Array({ minLength: 1, maxLength: 40 });
    const check = (seed, isDouble, sides) => {
      const perTrack = isDouble ? 18 : 10;
      const sectors = Array.from({ length: perTrack * sides * 2 }, (_, at) => ({
        cylinder: Math.floor(at / perTrack / sides),
        side: Math.floor(at / perTrack) % sides,
        number: at % perTrack,
        data: Uint8Array.from({ length: 256 }, (_, index) => seed[(at + index) % seed.length]),
        isDouble,
        isBad: false,
      }));
      const plain = (all) => all.map((sector) => ({ ...sector, data: hex(sector.data) }));
      expect(plain(container.unwrap(container.wrap(sectors)).sectors)).toEqual(plain(sectors));
    };
    fc.assert(fc.property(seeds, fc.boolean(), fc.constantFrom(1, 2), check), { numRuns: 20 });
  });
});

const text = (characters) => [...Buffer.from(characters)];
const DATA = pattern(2000, 9);

function tracksOf(bytes, { perTrack, sides = 1, firstCylinder = 0, firstNumber = 0, side }) {
  return Array.from({ length: bytes.length / 256 }, (_, at) => ({
    cylinder: firstCylinder + Math.floor(at / perTrack / sides),
    side: side ?? Math.floor(at / perTrack) % sides,
    number: firstNumber + (at % perTrack),
    data: bytes.subarray(at * 256, (at + 1) * 256),
    isDouble: perTrack > 10,
  }));
}

/** A disk laid out by hand, with the file WORK/DAT in cylinder or lump 2, and the directory in 5. */
function handMade(
  granule,
  perCylinder,
  {
    gatBytes = [0, 0, 0],
    dateBytes = [0x20, 0],
    access = [0x96, 0x42],
    data = DATA,
    name = "WORK    DAT",
    size = data.length,
  } = {},
) {
  const cylinder = granule * perCylinder * 256;
  const bytes = new Uint8Array(cylinder * 18);
  const gat = 5 * cylinder;
  const unused = (0xff << perCylinder) & 0xff;
  bytes.set([0, 0xfe, 5]);
  bytes.fill(unused, gat, gat + 0x60);
  bytes.set([unused | 1, unused, unused | 3, unused, unused, unused | 3], gat);
  bytes.set([...gatBytes, 0xe0, 0x42, ...text("HANDMADE01/01/83\r")], gat + 0xcb);
  const enter = (slot, head, fileName, tail) => {
    bytes.set(
      [...head, ...text(fileName), 0x96, 0x42, ...tail, ...Array(8).fill(0xff)],
      gat + (2 + (slot % 32)) * 256 + (slot & 0xe0),
    );
    bytes[gat + 256 + slot] = nameHash(`${fileName.slice(0, 8).trim()}/${fileName.slice(8)}`);
  };
  enter(0, [0x5e, 0, 0, 0, 0], "BOOT    SYS", [0, 0, granule, 0, 0, 0]);
  enter(1, [0x5d, 0, 0, 0, 0], "DIR     SYS", [0, 0, granule * 2, 0, 5, 1]);
  enter(0x42, [0x10, ...dateBytes, size % 256, 0], name, [
    ...access,
    Math.ceil(size / 256),
    0,
    2,
    1,
  ]);
  bytes.set(data, 2 * cylinder);
  return bytes;
}

describe("other systems' disks", () => {
  const bootTrack = (bytes) => tracksOf(bytes.subarray(0, 2560), { perTrack: 10 });
  const lumps = handMade(5, 6);
  const dosplus = handMade(6, 3).fill(0x85, 2, 3);

  test.each([
    ["TRSDOS 2.3", tracksOf(handMade(5, 2), { perTrack: 10 })],
    ["two-sided LDOS", tracksOf(handMade(6, 6), { perTrack: 18, sides: 2 })],
    ["two-sided single density", tracksOf(handMade(5, 4), { perTrack: 10, sides: 2 })],
    ["8-inch double density", tracksOf(handMade(10, 3), { perTrack: 30 })],
    ["NEWDOS/80's lumps", tracksOf(handMade(5, 2), { perTrack: 18 })],
    [
      "NEWDOS/80 past its track 0",
      [...bootTrack(lumps), ...tracksOf(lumps, { perTrack: 18, sides: 2, firstCylinder: 1 })],
    ],
    ["DOSPLUS", [...bootTrack(dosplus), ...tracksOf(dosplus, { perTrack: 18 }).slice(18)]],
    [
      "a boot sector that names no directory",
      tracksOf(handMade(6, 3).fill(0, 0, 3), { perTrack: 18 }),
    ],
  ])("%s", (_, sectors) => {
    const { volume, warnings } = readImage(jv3.wrap(sectors));
    expect([filesOf(volume), warnings]).toEqual([{ "WORK/DAT": hex(DATA) }, []]);
    expect(entriesOf(volume)[0].date).toBeUndefined();
  });

  test("LDOS 5.3 has the year where the access password was", () => {
    const bytes = handMade(5, 2, {
      gatBytes: [0x53, 0, 0x09],
      dateBytes: [0x47, 0xd3],
      access: [0x8e, 0x0b],
    });
    const [entry] = entriesOf(readImage(bytes).volume);
    expect(entry).toMatchObject({ date: { year: 1991, month: 7, day: 26 }, accessHash: 0x4296 });
  });

  test("a program whose EOF byte cuts off its end keeps its last sector", () => {
    const data = Uint8Array.of(1, 3, 0, 0x70, 0xc9, 2, 2, 0, 0x70);
    const { volume } = readImage(handMade(5, 2, { name: "RUN     CMD", data, size: 5 }));
    expect(filesOf(volume)["RUN/CMD"]).toBe(hex(data).padEnd(512, "0"));
  });

  test("two volumes both come in", () => {
    const sides = [DATA, pattern(1500)].flatMap((data, side) =>
      tracksOf(handMade(5, 2, { data }), { perTrack: 10, side }),
    );
    const { volume, warnings } = readImage(jv3.wrap(sides));
    expect(filesOf(volume)).toEqual({ "WORK/DAT": hex(DATA), "WORK2/DAT": hex(pattern(1500)) });
    expect(warnings).toHaveLength(2);
  });

  test("Model III TRSDOS 1.3", () => {
    const track = 18 * 256;
    const bytes = new Uint8Array(track * 20);
    bytes.set([0xfe, 17]);
    bytes.set([0xd3, 0x8f, ...text("DATADISK07/01/81\r")], 17 * track + 0xce);
    for (let sector = 2; sector < 18; sector++) {
      bytes.set(text("Tandy"), 17 * track + sector * 256 + 249);
    }
    const record = [
      0x10,
      5,
      82,
      2000 % 256,
      0,
      ...text("WORK    DAT"),
      0xef,
      0x5c,
      0xef,
      0x5c,
      7,
      0,
      3,
      0x43,
      0xff,
    ];
    bytes.set(record, 17 * track + 512 + 48);
    bytes.set(DATA, 3 * track + 6 * 256);
    const { volume } = readImage(jv3.wrap(tracksOf(bytes, { perTrack: 18, firstNumber: 1 })));
    expect(filesOf(volume)).toEqual({ "WORK/DAT": hex(DATA) });
    expect(entriesOf(volume)[0]).toMatchObject({
      date: { year: 1982, month: 5 },
      accessHash: 0x4296,
    });
  });

  test("a CP/M disk in a JV3 file goes by its diskdef", () => {
    const diskdef =
      "diskdef mine\nseclen 256\ntracks 40\nsectrk 18\nblocksize 1024\nmaxdir 64\nboottrk 1\nend";
    const { bytes } = writeImage(segmentOf("cpm", { "A.COM": DATA }), "cpm", { diskdef });
    const image = jv3.wrap(tracksOf(bytes, { perTrack: 18, firstNumber: 1 }));
    expect(() => readImage(image)).toThrow("The JV3 image has no directory of the TRSDOS family");
    const { volume } = readImage(image, { diskdef });
    expect(runNow(formatOf("cpm").exportFile(volume, "A.COM")).subarray(0, 2000)).toEqual(DATA);
  });
});

describe("damaged images", () => {
  const images = ["jv1", "jv3", "dmk"].map((format) => imageOf(format));
  const outcomeOf = (image) => {
    try {
      return readImage(image);
    } catch (error) {
      expect(error).toBeInstanceOf(RefusedError);
      return undefined;
    }
  };

  test("a bad CRC names its file, and the bytes come in", () => {
    const image = Buffer.from(images[2]);
    image[image.indexOf(FILES["GAME.CMD"].subarray(0, 256)) + 9] ^= 1;
    const { volume, warnings } = readImage(image);
    expect(warnings).toEqual([
      "GAME/CMD has a sector that could not be read when the image was made.",
    ]);
    expect(filesOf(volume)["GAME/CMD"]).toHaveLength(30_000 * 2);
  });

  test("a missing sector names its file", () => {
    const sectors = tracksOf(handMade(5, 2), { perTrack: 10 }).filter((_, at) => at !== 22);
    expect(readImage(jv3.wrap(sectors)).warnings).toEqual([
      "WORK/DAT has a sector that is not in the image, and reads as zeros.",
    ]);
  });

  test.each(["jv1", "jv3", "dmk"])("a cut %s names the file that lacks a part", (format) => {
    const image = imageOf(
      format,
      segmentOf("multidos", { BIG: pattern(format === "jv1" ? 80_000 : 170_000) }),
    );
    expect(() => readImage(image.subarray(0, image.length * 0.8))).toThrow(
      "truncated, and part of BIG is missing",
    );
  });

  test("one that is cut anywhere is refused, or lacks nothing", () => {
    const check = (image, share) => {
      const outcome = outcomeOf(image.subarray(0, (image.length * share) / 1000));
      expect(filesOf(outcome?.volume ?? source)).toEqual(filesOf(source));
    };
    fc.assert(fc.property(fc.constantFrom(...images), fc.nat(1000), check), { numRuns: 40 });
  });

  test("any damage to the directory gives a refusal or a sound segment", () => {
    const changes = fc.array(fc.tuple(fc.nat(4 * 256 - 1), fc.nat(255)), {
      minLength: 20,
      maxLength: 200,
    });
    const check = (made) => {
      const image = images[0].slice();
      made.forEach(([offset, value]) => (image[17 * 2560 + offset] = value));
      const volume = outcomeOf(image)?.volume ?? source;
      expect(runNow(formatOf("multidos").upkeep.check(volume))).toEqual({
        problems: [],
        notes: [],
      });
    };
    fc.assert(fc.property(changes, check), { numRuns: 40 });
  });
});

describe.each([
  ["TimothyPMann/xtrs", "utility.dsk", 35, true],
  ["cschweda/trs80-emulator", "public/disks/ldos-531.dsk", 46, true],
  ["cschweda/trs80-emulator", "public/disks/trsdos13.dsk", 13, true],
  ["cschweda/trs80-emulator", "public/disks/newdos80.dsk", 26, false],
  ["Egbert-Azure/TRS80M1", "software/sidekick/SIDEKICK.JV1", 39, true],
  ["Egbert-Azure/TRS80M1", "diskimages/GDos/DMK/HDOS23c.dmk", 46, false],
  ["Egbert-Azure/TRS80M1", "diskimages/NewDos/dos-versions/DMK/weikamp.dmk", 34, false],
])("%s: %s", (repository, name, count, isJudged) => {
  const path = softwarePath(repository, name);

  test.skipIf(!path)("comes in, as trs80-base reads it, and goes out again", () => {
    const image = new Uint8Array(readFileSync(path));
    const { volume, warnings } = readImage(image);
    const files = filesOf(volume);
    expect([Object.keys(files).length, warnings]).toEqual([count, []]);
    // trs80-base passes over system slots, and does not know NEWDOS/80's lumps.
    expect(files).toMatchObject(isJudged ? judged(image, name).files : {});
    expect(judged(imageOf("dmk", volume), "disk.dmk").files).toEqual(files);
  });
});

const cpmDisk = softwarePath("TimothyPMann/xtrs", "cpmutil.dsk");

test.skipIf(!cpmDisk)("xtrs's CP/M utilities come in as a CP/M segment", () => {
  const { format, volume } = readImage(readFileSync(cpmDisk));
  const program = Buffer.from(runNow(formatOf("cpm").exportFile(volume, "EXPORT.MAC"))).toString(
    "latin1",
  );
  expect(format.name).toBe("montezuma");
  expect(program).toMatch(/^[\t\r\n -~]+\bend\b[^\n]*\s*\x1a/i);
});
