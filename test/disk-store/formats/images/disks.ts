// Segments to make images of, and cpmtools as the judge of those images.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import { formatOf } from "#disk-store/formats/segment-formats";
import { runNow } from "#task";
import { temporaryFolder } from "../../../support/running-master.ts";

/** Bytes in which every record differs from the others. */
export function pattern(length: number, seed = 1) {
  return Uint8Array.from(
    { length },
    (_, at) => (at * 7 + (at >> 7) * 13 + (at >> 15) + seed) % 251,
  );
}

/** `files` is by name, or by "USER:NAME". */
export function segmentOf(kind, files: Record<string, Uint8Array>, sectors = 1024) {
  const format = formatOf(kind);
  const volume = MemoryVolume.initialised(
    sectors,
    format.directorySectorsFor(sectors),
    format.blank,
  );
  for (const [key, data] of Object.entries(files)) {
    const [name, user = 0] = key.split(":").reverse();
    runNow(
      format.importFile(volume, name, data, { replace: false, binary: true, user: Number(user) }),
    );
  }
  return volume;
}

export const hex = (data: Uint8Array) => Buffer.from(data).toString("hex");

/** Each file's bytes in hexadecimal, by "USER:NAME". */
export function filesIn(kind, volume) {
  const format = formatOf(kind);
  return Object.fromEntries(
    runNow(format.list(volume)).map(({ name, user }) => [
      `${user ?? 0}:${name}`,
      hex(runNow(format.exportFile(volume, name, user))),
    ]),
  );
}

/** libdsk cannot tell these recordings by itself. */
const LIBDSK_FORMATS = `[eight]
cylinders=77
heads=1
sectors=26
secbase=1
secsize=128
datarate=HD
recmode=FM
[epson]
cylinders=40
heads=2
sectors=10
secbase=1
secsize=512
datarate=SD
recmode=MFM
[kaypro]
cylinders=40
heads=1
sectors=10
secbase=0
secsize=512
datarate=SD
recmode=MFM
`;

/** cpmtools' own entry counts both sides as one track, which only suits a raw image. */
export const QX10_BY_SIDES =
  "diskdef epsqx10\nseclen 512\ntracks 80\nsectrk 10\nblocksize 2048\nmaxdir 128\nboottrk 4\nos 2.2\nend\n";

/** A folder to run cpmtools in. Without `diskdefs` it uses its own. */
export function cpmtoolsFolder(diskdefs?: string) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, ".libdskrc"), LIBDSK_FORMATS);
  const env = { ...process.env, HOME: cwd };
  if (diskdefs) {
    writeFileSync(join(cwd, "diskdefs"), diskdefs);
  }
  return {
    cwd,
    run: (tool: string, ...rest: string[]) =>
      spawnSync(tool, rest, { cwd, env, encoding: "latin1", timeout: 60_000 }),
  };
}

/** What `cpmcp` extracts, as `filesIn` gives it. */
export function extractWithCpmtools(image: Uint8Array, options: string[], diskdefs?: string) {
  const { cwd, run } = cpmtoolsFolder(diskdefs);
  writeFileSync(join(cwd, "image"), image);
  const users = run("cpmls", ...options, "image").stdout.match(/^\d+(?=:$)/gm) ?? [];
  return Object.fromEntries(
    users.flatMap((user) => {
      mkdirSync(join(cwd, user));
      run("cpmcp", ...options, "image", `${user}:*`, user);
      return readdirSync(join(cwd, user)).map((name) => [
        `${user}:${name.toUpperCase().replaceAll(",", "/")}`,
        hex(readFileSync(join(cwd, user, name))),
      ]);
    }),
  );
}
