import fc from "fast-check";
import { expect, test } from "vitest";
import { RefusedError } from "#disk-store/formats/errors";
import { readImage, writeImage } from "#disk-store/formats/images/index";
import { microdozFormat } from "#disk-store/formats/microdoz/format";
import { runNow } from "#task";
import { filesIn, hex, pattern, segmentOf } from "./disks.ts";

/** A title, a deleted file, and GAME: three sectors at address 9, to start at 2D00H. */
function diskOf(size: number) {
  const [step, density] = size === 89_600 ? [256, 0] : [512, 0x80];
  const image = Buffer.alloc(size, " ");
  image.set([...Buffer.from("TITLE   "), 0, 0, 4, 0, density, 0, 0, 0]);
  image.set([...Buffer.from("        "), 4, 0, 5, 0, density, 0, 0, 0], 16);
  image.set([...Buffer.from("GAME    "), 9, 0, 3, 0, density | 1, 0, 0x2d, 0], 32);
  image.set(pattern(3 * step), 9 * step);
  return { image, game: hex(pattern(3 * step)) };
}

test.each([
  [89_600, "nsi-sd"],
  [179_200, "nsi-dd"],
  [358_400, "nsi-qd"],
])("%i bytes are %s, and files keep their places and types", (size, name) => {
  const { image, game } = diskOf(size);
  const { format, volume } = readImage(Buffer.concat([image, Buffer.alloc(14)]));
  expect([format.name, filesIn("microdoz", volume)["0:GAME"]]).toEqual([name, game]);
  const { bytes } = writeImage(volume, "microdoz", { format: name });
  expect(hex(bytes.subarray(16, 32))).toBe(hex(image.subarray(32, 48)));
  expect(hex(bytes.subarray(48))).toBe(hex(image.subarray(48)));
});

test("any files come back from any density", () => {
  const files = fc.dictionary(
    fc.stringMatching(/^[A-Z]{1,8}$/),
    fc.nat(30).map((count) => pattern(count * 512, count)),
    { minKeys: 1, maxKeys: 5 },
  );
  fc.assert(
    fc.property(files, fc.constantFrom("nsi-sd", "nsi-dd", "nsi-qd"), (chosen, format) => {
      const volume = segmentOf("microdoz", chosen, 4096);
      const read = readImage(writeImage(volume, "microdoz", { format }).bytes);
      expect([read.format.name, filesIn("microdoz", read.volume)]).toEqual([
        format,
        filesIn("microdoz", volume),
      ]);
    }),
    { numRuns: 30 },
  );
});

test("an export takes quad density only if it must, and refuses what fits on no disk", () => {
  const formatFor = (sectors) =>
    writeImage(segmentOf("microdoz", { A: pattern(sectors * 512) }), "microdoz").format.name;
  expect([formatFor(346), formatFor(347)]).toEqual(["nsi-dd", "nsi-qd"]);
  expect(() => formatFor(697)).toThrow("need 1394 blocks, and 1392 are free");
});

test.each([5120, 100_352, 179_100])("a disk cut at %i bytes is refused", (length) => {
  expect(() => readImage(diskOf(179_200).image.subarray(0, length))).toThrow("truncated");
});

test("a damaged directory is refused, or read to a sound segment", () => {
  const edits = fc.array(fc.tuple(fc.nat(80), fc.nat(255)), { maxLength: 8 });
  fc.assert(
    fc.property(fc.constantFrom(89_600, 179_200), edits, (size, changes) => {
      const { image } = diskOf(size);
      changes.forEach(([at, value]) => (image[at] = value));
      let volume;
      try {
        volume = readImage(image).volume;
      } catch (error) {
        return error instanceof RefusedError;
      }
      expect(runNow(microdozFormat.upkeep.check(volume)).problems).toEqual([]);
      expect(() => filesIn("microdoz", volume)).not.toThrow();
    }),
  );
});
