import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readImage, writeImage } from "#disk-store/formats/images/index";
import { softwarePath } from "../../../support/outside-material.ts";
import { hasCpmtools } from "../cpm/cpmtools.ts";
import { extractWithCpmtools, filesIn, QX10_BY_SIDES } from "./disks.ts";

function imagesIn(repository: string, path: string, ending: RegExp) {
  const folder = softwarePath(repository, path);
  const names = folder ? readdirSync(folder).filter((name) => ending.test(name)) : [];
  return names.map((name) => [name, readFileSync(join(folder, name))] as const);
}

const z80pack = ["mosteksim/disks/CPM", "cpmsim/disks/library"].flatMap((path) =>
  imagesIn("udo-munk/z80pack", path, /\.dsk$/),
);
const isPascal = ([name]) => name.startsWith("ucsd");
const qx10 = new Map(imagesIn("sbelectronics/qx10", "images", /^qx10ide/));
const northStar = [
  ...imagesIn("agtghz/Northstar_Horizon", "northstar.horizon/disks", /\.nsi$/i),
  ...imagesIn("hharte/nsdos", "disk_images", /\.nsi$/i),
];

/** Unless it is told the geometry, libdsk cannot reach the 77th track. */
const rawOptions = (name) => (name === "ibm-3740" ? ["-T", "raw,eight"] : []);

function expectSameAsCpmtools(image: Uint8Array, options: string[], diskdefs?: string) {
  const { format, volume } = readImage(image);
  const files = filesIn("cpm", volume);
  expect(Object.keys(files)).not.toEqual([]);
  // cpmtools cuts a name at a space within it, so it has no such file to compare.
  const comparable = Object.fromEntries(
    Object.entries(files).filter(([name]) => !name.includes(" ")),
  );
  expect(comparable).toEqual(extractWithCpmtools(image, ["-f", format.name, ...options], diskdefs));
  expect(
    extractWithCpmtools(format.write(volume), ["-f", format.name, ...rawOptions(format.name)]),
  ).toEqual(comparable);
}

// Left to itself, libdsk also mistakes some first sectors for a description of the disk.
test.runIf(hasCpmtools).each(z80pack.filter((image) => !isPascal(image)))(
  "%s has the files that cpmtools finds, in and out",
  (_, image) =>
    expectSameAsCpmtools(image, ["-T", image.length === 256_256 ? "raw,eight" : "raw,pcw180"]),
);

test.each(z80pack.filter(isPascal))("%s is no CP/M disk", (_, image) => {
  expect(() => readImage(image)).toThrow("unknown format");
});

test.runIf(hasCpmtools && qx10.size > 0)("a QX-10 disk is the same raw and as ImageDisk", () => {
  expectSameAsCpmtools(qx10.get("qx10ide.imd"), ["-T", "imd,epson"], QX10_BY_SIDES);
  const [raw, imd] = ["img", "imd"].map((type) =>
    filesIn("cpm", readImage(qx10.get(`qx10ide.${type}`)).volume),
  );
  expect(raw).toEqual(imd);
});

test.each(northStar)("%s has its files where its directory says, in and out", (_, image) => {
  const { format, volume, warnings } = readImage(image);
  const step = image.length === 89_600 ? 256 : 512;
  const files = filesIn("microdoz", volume);
  const written = Buffer.from(writeImage(volume, "microdoz", { format: format.name }).bytes);
  expect(warnings).toEqual([]);
  for (let at = 0; at < 4 * step; at += 16) {
    const name = image.toString("latin1", at, at + 8).trimEnd();
    const start = image.readUInt16LE(at + 8) * step;
    const end = start + image.readUInt16LE(at + 10) * step;
    if (name !== "" && start > 0) {
      expect(files[`0:${name}`]).toBe(image.toString("hex", start, end));
      expect(written.toString("hex", start, end)).toBe(image.toString("hex", start, end));
      expect(written.includes(image.subarray(at, at + 16))).toBe(true);
    }
  }
});

const kaypro = ["games", "productivity", "programming", "system"].flatMap((path) =>
  imagesIn("eneilson-zz/izkaypro", `disks/${path}`, /\.img$/),
);

test.runIf(hasCpmtools).each(kaypro.filter(([, image]) => image.length % 204_800 !== 0))(
  "%s, which is a little long, has the files that cpmtools finds",
  (_, image) => {
    const { format, volume } = readImage(image);
    expect(format.name).toBe(image.length < 409_600 ? "kpii" : "kpiv");
    expect(filesIn("cpm", volume)).toEqual(
      extractWithCpmtools(image, ["-f", format.name, "-T", "raw,pcw180"]),
    );
  },
);

test.each(imagesIn("udo-munk/z80pack", "altairsim/disks/library", /^mits-cpm/))(
  "%s is an Altair disk whose sectors all have their sums, and keeps its system",
  (_, image) => {
    const { format, volume, warnings, origin } = readImage(image);
    const again = readImage(writeImage(volume, "cpm", { origin }).bytes);
    expect([format.name, warnings, again.origin]).toEqual(["altair", [], origin]);
    expect(filesIn("cpm", again.volume)).toEqual(filesIn("cpm", volume));
  },
);
