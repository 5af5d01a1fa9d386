// The Walnut Creek CP/M CD, beside unar. With MDZOS_UNAR_FOLDER, which keeps what unar makes of each
// file, all of the CD is compared; that takes a quarter of an hour.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { expect, test } from "vitest";
import { unpack } from "#disk-store/formats/archives/index";
import { RefusedError } from "#disk-store/formats/errors";
import { softwarePath } from "../../../support/outside-material.ts";
import { temporaryFolder } from "../../../support/running-master.ts";
import { extractWithUnar, hasUnar } from "./unar.ts";

const cd = softwarePath("jblang/walnut-cpm", ".");
const keptFolder = process.env.MDZOS_UNAR_FOLDER;
const SAMPLE_STEP = 150;

/** Of the files within, to the last, since unar opens a library's packed members but no others. */
function hashesWithin(name: string, data: Uint8Array) {
  try {
    const { files } = unpack(name, data, { nested: true });
    return files.map((file) => createHash("sha1").update(file.data).digest("hex"));
  } catch (error) {
    if (error instanceof RefusedError) {
      return [createHash("sha1").update(data).digest("hex")];
    }
    throw error;
  }
}

test.runIf(cd && hasUnar)(
  "at least 99% of what unar opens comes out the same",
  { timeout: 3_600_000 },
  () => {
    const all = readdirSync(cd, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.parentPath.includes(".git"))
      .map(({ parentPath, name }) => relative(cd, join(parentPath, name)))
      // unar takes NEWS.001, NEWS.002 and so on for parts of one file, and joins them.
      .filter((path) => !/\.\d{3}$/.test(path))
      .sort();
    const paths = keptFolder ? all : all.filter((_, index) => index % SAMPLE_STEP === 0);
    const folder = keptFolder ?? temporaryFolder();
    let opened = 0;
    const different = paths.filter((path) => {
      const theirs = extractWithUnar(join(cd, path), join(folder, path));
      if (!theirs) {
        return false;
      }
      opened++;
      const ours = new Set(hashesWithin(basename(path), readFileSync(join(cd, path))));
      return theirs
        .flatMap(({ name, data }) => hashesWithin(name, data))
        .some((hash) => !ours.has(hash));
    });
    console.log(
      `${opened - different.length} of ${opened} are the same. Not: ${different.join(" ")}`,
    );
    expect(opened).toBeGreaterThan(40);
    expect(different.length).toBeLessThanOrEqual(Math.ceil(opened / 100));
  },
);
