// cpmtools as an independent judge of our segments.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { diskdefOf, geometryOf, type Dimensions } from "#disk-store/formats/cpm/geometry";

export const hasCpmtools = spawnSync("cpmls").error === undefined;
if (!hasCpmtools) {
  console.warn("Skipping what needs cpmtools: it is not installed.");
}

/** What `fsck.cpm` says of an image, and the files of user 0 as `cpmcp` extracts them. */
export function judgeWithCpmtools(image: Uint8Array, dimensions: Dimensions) {
  const cwd = mkdtempSync(join(tmpdir(), "mdzos-cpmtools-"));
  try {
    writeFileSync(join(cwd, "diskdefs"), diskdefOf("segment", geometryOf(dimensions)));
    writeFileSync(join(cwd, "image"), image);
    mkdirSync(join(cwd, "out"));
    const run = (tool: string, ...rest: string[]) =>
      spawnSync(tool, ["-f", "segment", "-T", "raw,pcw180", ...rest], { cwd, encoding: "utf8" });
    const check = run("fsck.cpm", "-n", "image");
    run("cpmcp", "image", "0:*", "out");
    const files = readdirSync(join(cwd, "out")).map(
      (name) => [name.toUpperCase(), readFileSync(join(cwd, "out", name))] as const,
    );
    const complaints = (check.stdout + check.stderr).match(/^(Error|Warning).*/gm) ?? [];
    return { status: check.status, complaints, files: new Map(files) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
