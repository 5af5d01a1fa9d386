// Images within containers and archives. libdsk's dsktrans is the judge of the containers.
import { readFileSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { highBitFirstCrc16 } from "#disk-store/formats/archives/checksums";
import { RefusedError } from "#disk-store/formats/errors";
import { readImage, writeImage } from "#disk-store/formats/images/index";
import { lzhuf, long, word } from "../archives/packers.ts";
import { cpmtoolsFolder, filesIn, hex, pattern, segmentOf } from "./disks.ts";

const hasDsktrans = spawnSync("dsktrans", ["-types"]).error === undefined;
const FILES = {
  "BIG.DAT": pattern(35_200),
  "3:PAIRS.DAT": Uint8Array.from({ length: 2048 }, (_, at) => (at % 700 < 600 ? at % 2 : at)),
};
const sample = segmentOf("cpm", FILES);
const expected = filesIn("cpm", sample);
const imageOf = (format, container = undefined) =>
  writeImage(sample, "cpm", { format, container }).bytes;
const kaypro = imageOf("kpii");

function summaryOf(image, choice = {}) {
  const { format, volume, warnings } = readImage(image, choice);
  return [format.name, filesIn("cpm", volume), warnings];
}

function dsktrans(image, geometry, from, to) {
  const { cwd, run } = cpmtoolsFolder();
  writeFileSync(join(cwd, "in"), image);
  run("dsktrans", "-itype", from, "-otype", to, "-format", geometry, "in", "out");
  return readFileSync(join(cwd, "out"));
}

describe.runIf(hasDsktrans).each([
  ["kpii", "kaypro"],
  ["epsqx10", "epson"],
  ["ibm-3740", "eight"],
  ["cpcdata", "cpcdata"],
])("beside dsktrans, %s", (format, geometry) => {
  test.each(["tele", "dsk", "edsk", "copyqm"])("is read from %s", (type) => {
    const image = dsktrans(imageOf(format), geometry, "raw", type);
    expect(summaryOf(image)).toEqual([format, expected, []]);
  });

  test.each(
    [
      ["td0", "tele"],
      ["edsk", "edsk"],
      ["cqm", "copyqm"],
      // CopyQM does not record single density, so libdsk cannot read such a disk back.
    ].slice(0, geometry === "eight" ? -1 : undefined),
  )("is written as %s", (container, type) => {
    expect(
      dsktrans(imageOf(format, container), geometry, type, "raw").equals(imageOf(format)),
    ).toBe(true);
  });
});

describe.each([
  ["td0", "Teledisk"],
  ["edsk", "CPCEMU"],
  ["cqm", "CopyQM"],
])("%s", (container, title) => {
  const whole = imageOf("kpiv", container);

  test("is read back, also after a transfer has padded it", () => {
    const image = Buffer.concat([whole, Buffer.alloc(77, 0x1a)]);
    expect(summaryOf(image)).toEqual(["kpiv", expected, []]);
  });

  test("is refused when it is cut short", () => {
    expect(() => readImage(whole.subarray(0, 20_000))).toThrow(`The ${title} file is truncated.`);
  });

  test("is refused or read, however it is damaged", () => {
    const place = fc.oneof(fc.nat(300), fc.nat(12_000));
    fc.assert(
      fc.property(fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 6 }), (edits) => {
        const image = Uint8Array.from(whole);
        edits.forEach(([at, value]) => (image[at] = value));
        try {
          readImage(image);
        } catch (error) {
          expect(error).toBeInstanceOf(RefusedError);
        }
      }),
      { numRuns: 40 },
    );
  });
});

function withChangedData(image: Uint8Array) {
  const at = Buffer.from(image).indexOf(FILES["BIG.DAT"].subarray(0, 128));
  return image.with(at, image[at] ^ 1);
}

test("a changed byte is noticed wherever the image has checksums", () => {
  const warning = [expect.stringMatching(/^BIG.DAT has a sector/)];
  expect(readImage(withChangedData(imageOf("kpii", "td0"))).warnings).toEqual(warning);
  expect(readImage(withChangedData(imageOf("altair"))).warnings).toEqual(warning);
  expect(() => readImage(withChangedData(imageOf("kpii", "cqm")))).toThrow("fails its checksum");
});

test("Teledisk's advanced compression is unpacked", () => {
  const plain = imageOf("osb1sssd", "td0");
  const header = Uint8Array.of(...Buffer.from("td"), ...plain.subarray(2, 10));
  const crc = word(highBitFirstCrc16(0xa097)(header));
  const image = Uint8Array.from([...header, ...crc, ...lzhuf(plain.subarray(12))]);
  expect(summaryOf(image)).toEqual(["osb1sssd", expected, []]);
});

test("an Altair image has the marks and the order of sectors that its controller expects", () => {
  const image = imageOf("altair");
  const frame = (track, place) => image.subarray((track * 32 + place) * 137).subarray(0, 137);
  expect([image.length, hex(frame(2, 0).subarray(0, 7))]).toEqual([337_568, "82000100424947"]);
  expect([frame(6, 17)[0], frame(6, 17)[1], frame(6, 17)[135]]).toEqual([0x86, 1, 0xff]);
  expect(summaryOf(Buffer.concat([image, Buffer.alloc(96)]))).toEqual(["altair", expected, []]);
});

describe("in an archive", () => {
  const notes = { "README.TXT": Buffer.from("A disk.\n"), "label.jpg": pattern(300_000) };

  test.each([
    ["gzip", gzipSync(kaypro)],
    ["a ZIP, beside other files", zipSync({ ...notes, "d/disk.td0": imageOf("kpii", "td0") })],
    ["gzip in a ZIP", zipSync({ "disk.img.gz": gzipSync(kaypro) })],
  ])("an image is found in %s", (_, archive) => {
    expect(summaryOf(archive)).toEqual(["kpii", expected, []]);
  });

  test("one of several must be named", () => {
    const archive = zipSync({ ...notes, "d/a.img": kaypro, "d/b.img": imageOf("osborne1") });
    expect(() => readImage(archive)).toThrow("several images: d/a.img, d/b.img. Name");
    expect(summaryOf(archive, { member: "B.IMG" })).toEqual(["osborne1", expected, []]);
    expect(() => readImage(archive, { member: "c.img" })).toThrow("has no c.img");
  });

  test("what is wrong with the only image is told", () => {
    const archive = zipSync({ "README.TXT": notes["README.TXT"], "a.img": kaypro }, { level: 0 });
    expect(() => readImage(withChangedData(archive))).toThrow("a.img fails its checksum");
    expect(() => readImage(gzipSync(kaypro.subarray(0, 20_480)))).toThrow(/truncated.*BIG.DAT/);
  });
});

describe("a RomWBW card", () => {
  const MEGABYTE = 1024 * 1024;
  const other = segmentOf("cpm", { "OTHER.DAT": pattern(128) });
  const card = new Uint8Array(49 * MEGABYTE).fill(0xe5, MEGABYTE);
  card.set([0x2e, 0, 0, 0, ...long(2048), ...long(6 * 16384)], 0x1c2);
  card.set([0x55, 0xaa], 510);
  card.set(writeImage(other, "cpm", { format: "wbw_hd1k" }).bytes, MEGABYTE);
  card.set(imageOf("wbw_hd1k"), 41 * MEGABYTE);

  test("gives the slice that is named, and otherwise asks", () => {
    expect(summaryOf(card, { slice: 5 })).toEqual(["wbw_hd1k", expected, []]);
    expect(() => readImage(card)).toThrow("6 slices, with files in 0, 5");
    expect(() => readImage(card, { slice: 6 })).toThrow("6 slices");
    expect(() => readImage(kaypro, { slice: 1 })).toThrow("not a RomWBW card");
  });

  test("gives the slice that a diskdef's offset leads to", () => {
    const diskdef =
      "diskdef five\nseclen 512\ntracks 1024\nsectrk 16\nblocksize 4096\nmaxdir 1024\nboottrk 2\noffset 5248T\nend";
    expect(summaryOf(card, { diskdef })).toEqual(["five", expected, []]);
  });

  test("is not what a hard disk of the same size is taken for", () => {
    const files = Object.fromEntries(
      Array.from({ length: 600 }, (_, n) => [`F${n}`, pattern(128, n)]),
    );
    const volume = segmentOf("cpm", files, 16384);
    const image = new Uint8Array(16 * MEGABYTE).fill(0xe5);
    image.set(writeImage(volume, "cpm", { format: "z80pack-hdb" }).bytes);
    for (const choice of [{}, { format: "z80pack-hdb" }]) {
      expect(summaryOf(image, choice).slice(0, 2)).toEqual(["z80pack-hdb", filesIn("cpm", volume)]);
    }
  });

  test("may be of the older kind", () => {
    const slices = [writeImage(other, "cpm", { format: "wbw_hd512" }).bytes, imageOf("wbw_hd512")];
    expect(summaryOf(Buffer.concat(slices), { slice: 1 })).toEqual(["wbw_hd512", expected, []]);
  });
});
