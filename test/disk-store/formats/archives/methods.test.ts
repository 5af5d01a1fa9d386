import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { unpack } from "#disk-store/formats/archives/index";
import { RefusedError } from "#disk-store/formats/errors";
import { temporaryFolder } from "../../../support/running-master.ts";
import { hex } from "../images/disks.ts";
import { METHODS, mixture } from "./archives.ts";
import { extractWithUnar, hasUnar } from "./unar.ts";

/** Enough to fill every table of strings, and to halve the adaptive code's weights. */
const LARGE = mixture(80_000);
const SMALL = mixture(700, 2);
/** It cannot reduce, fails on shrinking once codes are reused, and leaves CRUNCH 1's runs packed. */
const BEYOND_UNAR = /^(ZIP [1-5]|CRUNCH 1)$/;

function contentsOf(name, archive) {
  const { files, losses } = unpack(name, archive, { nested: false });
  return [files.map(({ path, data, warnings }) => [path, hex(data), ...warnings]), losses];
}

describe.each(METHODS)("%s", (title, name, make) => {
  test("gives a large file back, as unar does", () => {
    const archive = make(LARGE);
    expect(contentsOf(name, archive)).toEqual([[["A.DAT", hex(LARGE)]], []]);
    if (hasUnar && !BEYOND_UNAR.test(title)) {
      const path = join(temporaryFolder(), name);
      writeFileSync(path, archive);
      const files = extractWithUnar(path, temporaryFolder());
      expect(files?.map(({ data }) => data.equals(LARGE))).toEqual([true]);
    }
  });

  test("gives any small file back", () => {
    const bytes = fc.oneof(
      fc.uint8Array({ maxLength: 40 }),
      fc.tuple(fc.nat(1500), fc.nat()).map(([length, seed]) => mixture(length, seed)),
    );
    fc.assert(
      fc.property(bytes, (data) => {
        expect(contentsOf(name, make(data))).toEqual([[["A.DAT", hex(data)]], []]);
      }),
      { numRuns: 20, examples: [[new Uint8Array()], [new Uint8Array(300).fill(0x90)]] },
    );
  });

  test("fails only with a refusal, however it is damaged", () => {
    const whole = make(SMALL);
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 });
    fc.assert(
      fc.property(edits, fc.option(fc.nat(whole.length)), (changes, length) => {
        const damaged = Uint8Array.from(whole);
        changes.forEach(([at, value]) => (damaged[at] = value));
        try {
          unpack(name, damaged.subarray(0, length ?? undefined), { nested: true });
        } catch (error) {
          expect(error).toBeInstanceOf(RefusedError);
        }
      }),
      { numRuns: 60 },
    );
  });

  test("does not give a changed byte in silence", () => {
    const damaged = make(SMALL);
    damaged[damaged.length >> 1] ^= 0x10;
    let result;
    try {
      result = unpack(name, damaged, { nested: false }).files[0].warnings.join();
    } catch (error) {
      result = error.message;
    }
    expect(result).toMatch(/^A.D.T (fails|is damaged|is truncated|does not match)/);
  });
});
