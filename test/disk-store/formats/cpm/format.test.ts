import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cpmFormat } from "#disk-store/formats/cpm/format";
import { geometryOf } from "#disk-store/formats/cpm/geometry";
import type { ImportOptions } from "#disk-store/formats/segment-format";
import type { Volume } from "#disk-store/formats/volume";
import { runNow } from "#task";
import { hasCpmtools, judgeWithCpmtools } from "./cpmtools.ts";
import { blankVolume, pattern } from "./volumes.ts";

function put(volume: Volume, name: string, data: Uint8Array, options?: Partial<ImportOptions>) {
  return runNow(cpmFormat.importFile(volume, name, data, { replace: false, ...options }));
}

function get(volume: Volume, name: string, user?: number) {
  return Buffer.from(runNow(cpmFormat.exportFile(volume, name, user)));
}

describe("geometry", () => {
  // Stored segments depend on every one of these figures.
  test.each([
    [128, 4, 1024, 64, 0],
    [500, 4, 1024, 250, 0],
    [512, 4, 1024, 256, 0],
    [1024, 8, 2048, 256, 1],
    [2464, 32, 2048, 616, 0],
    [8192, 64, 2048, 2048, 0],
    [16384, 64, 4096, 2048, 1],
    [32768, 64, 8192, 2048, 3],
    [65535, 64, 16384, 2047, 7],
  ])("%i sectors", (sectors, directorySectors, blockSize, blocks, extentMask) => {
    expect(cpmFormat.directorySectorsFor(sectors)).toBe(directorySectors);
    expect(geometryOf({ sectors, directorySectors })).toMatchObject({
      blockSize,
      blocks,
      extentMask,
    });
  });

  test("any segment has one that CP/M can describe", () => {
    const sizes = fc.record({
      sectors: fc.integer({ min: 128, max: 0xffff }),
      directorySectors: fc.integer({ min: 1, max: 255 }),
    });
    fc.assert(
      fc.property(sizes, (dimensions) => {
        const geometry = geometryOf(dimensions);
        expect(geometry.blocks).toBeLessThanOrEqual(2048);
        expect(geometry.directoryBlocks).toBeLessThanOrEqual(16);
        expect([0, 1, 3, 7, 15]).toContain(geometry.extentMask);
      }),
    );
  });
});

describe("names", () => {
  test.each([
    ["mbasic.com", "MBASIC.COM"],
    ["My long résumé (v2).text", "MYLONGRE.TEX"],
    ["a.b.c", "AB.C"],
    ["$exec.com", "$EXEC.COM"],
    ["my_hdr.h", "MY_HDR.H"],
    ["what?*.t;t", "WHAT.TT"],
    [".profile", "PROFILE"],
    ["C:\\old\\readme.", "README"],
  ])("%s becomes %s", (hostName, name) => {
    expect(cpmFormat.nameFor(hostName)).toBe(name);
  });

  test("a name with nothing legal in it is refused", () => {
    expect(() => cpmFormat.nameFor("日本.txt")).toThrow('No CP/M name can be made of "日本.txt"');
  });

  test.each([
    ["../X", "_._X"],
    ["..", "__"],
    ["", "_"],
    ["A\x01B.COM", "A_B.COM"],
  ])("%j is never a path on the host", (name, hostName) => {
    expect(cpmFormat.hostNameFor({ name, bytes: 0, readOnly: false, system: false })).toBe(
      hostName,
    );
  });
});

describe("files in and out", () => {
  test("a binary comes back exact, padded with 1AH", () => {
    const files = fc.tuple(fc.constantFrom(500, 1024, 2464, 16384), fc.nat(140_000));
    fc.assert(
      fc.property(files, ([sectors, length]) => {
        const volume = blankVolume(sectors);
        put(volume, "x.com", pattern(length));
        const padding = Buffer.alloc(-length & 127, 0x1a);
        expect(get(volume, "x.com").equals(Buffer.concat([pattern(length), padding]))).toBe(true);
      }),
      { numRuns: 40 },
    );
  });

  test("text is converted unless it is sent as binary", () => {
    const volume = blankVolume(128);
    put(volume, "a.txt", Buffer.from("one\n"));
    put(volume, "b.txt", Buffer.from("one\n"), { binary: true });
    expect(get(volume, "A.TXT").toString()).toBe("one\r\n".padEnd(128, "\x1a"));
    expect(get(volume, "B.TXT").toString()).toBe("one\n".padEnd(128, "\x1a"));
  });

  test("user areas hold files of the same name apart", () => {
    const volume = blankVolume(128);
    put(volume, "x.com", pattern(128, 1));
    put(volume, "x.com", pattern(256, 2), { user: 3 });
    expect(runNow(cpmFormat.list(volume))).toMatchObject([
      { name: "X.COM", user: 0, bytes: 128 },
      { name: "X.COM", user: 3, bytes: 256 },
    ]);
    expect(get(volume, "X.COM", 3)).toEqual(pattern(256, 2));
    expect(() => get(volume, "X.COM", 4)).toThrow("There is no file X.COM");
  });

  test("an import keeps clear of busy sectors and of the file it replaces", () => {
    const volume = blankVolume(128);
    put(volume, "x.com", pattern(1024, 1));
    const before = volume.bytes.slice(4 * 512, 8 * 512);
    const imported = put(volume, "x.com", pattern(2048, 2), {
      replace: true,
      busySectors: new Set([7]),
    });
    expect(imported).toMatchObject({ replaced: true, freedSectors: [4, 5] });
    expect(volume.bytes.slice(4 * 512, 8 * 512)).toEqual(before);
    expect(get(volume, "X.COM")).toEqual(pattern(2048, 2));
  });

  test("a refusal changes nothing", () => {
    const volume = blankVolume(128);
    for (let index = 0; index < 64; index++) {
      put(volume, `${index}.com`, pattern(index === 0 ? 1024 : 0));
    }
    volume.bytes[32 + 9] = "C".charCodeAt(0) | 0x80;
    const before = Buffer.from(volume.bytes);
    expect(() => put(volume, "0.com", pattern(1))).toThrow("0.COM exists already");
    expect(() => put(volume, "1.com", pattern(1), { replace: true })).toThrow("read-only");
    expect(() => put(volume, "new.com", pattern(1))).toThrow("directory has no room");
    expect(() => put(volume, "new.com", pattern(1), { user: 32 })).toThrow("no user area 32");
    expect(() => put(volume, "new.com", new Uint8Array(2 ** 23 + 1))).toThrow("over 8 MB");
    expect(() => put(volume, "0.com", pattern(62 * 1024), { replace: true })).toThrow(
      "0.COM needs 62K, and 61K is free",
    );
    expect(before.equals(volume.bytes)).toBe(true);
  });

  test("a file that names a block beyond the segment is reported as damaged", () => {
    const volume = blankVolume(128);
    put(volume, "x.com", pattern(128));
    volume.bytes[16] = 200;
    expect(() => get(volume, "X.COM")).toThrow("X.COM is damaged");
  });

  test.skipIf(!hasCpmtools).each([128, 500, 512, 1024, 1028, 2464, 16384, 32768, 65535])(
    "cpmtools reads a segment of %i sectors",
    (sectors) => {
      const volume = blankVolume(sectors);
      const lengths = [0, 128, 16384, sectors > 1024 ? 2 ** 19 / 2 + 128 : 33024];
      const files = new Map(lengths.map((length) => [`F${length}.BIN`, pattern(length)]));
      files.forEach((data, name) => put(volume, name, data));
      const verdict = judgeWithCpmtools(volume.bytes, volume);
      expect(verdict).toMatchObject({ status: 0, complaints: [] });
      files.forEach((data, name) => expect(verdict.files.get(name)?.equals(data), name).toBe(true));
    },
  );
});
