// Debian's unar, as the judge of archives.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const hasUnar = spawnSync("unar", ["-v"]).status === 0;
/** It crashes now and then on a sound ARC file. */
const MOST_TRIES = 30;

/** The files that it gives, by name; undefined if it reports a fault. A `folder` is filled only once. */
export function extractWithUnar(archive: string, folder: string) {
  const [files, status] = [join(folder, "files"), join(folder, "status")];
  if (!existsSync(status)) {
    mkdirSync(folder, { recursive: true });
    const options = { stdio: "ignore", timeout: 20_000 } as const;
    let run;
    for (let tries = 0; tries < MOST_TRIES && (!run || run.signal === "SIGSEGV"); tries++) {
      rmSync(files, { recursive: true, force: true });
      run = spawnSync("unar", ["-q", "-nr", "-D", "-r", "-o", files, archive], options);
    }
    writeFileSync(status, String(run.status));
  }
  if (readFileSync(status, "utf8").trim() !== "0" || !existsSync(files)) {
    return undefined;
  }
  return readdirSync(files, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name, parentPath }) => ({ name, data: readFileSync(join(parentPath, name)) }));
}
