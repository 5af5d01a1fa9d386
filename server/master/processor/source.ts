// JOEMAST, assembled from config/joemast. It never comes from SYSTEM, which slaves can write.
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { assemble, type Program } from "../../assembler.ts";
import { PACKAGE_ROOT } from "../../package-root.ts";

export const JOEMAST_FOLDER = join(PACKAGE_ROOT, "config", "joemast");

/** A file that it includes is taken from beside it, or else from the release. */
export function assembleJoemast(path: string): Program {
  return assemble(basename(path), readFileSync(path, "utf8"), dirname(path), JOEMAST_FOLDER);
}

let released: Program | undefined;

export function releasedJoemast(): Program {
  released ??= assembleJoemast(join(JOEMAST_FOLDER, "joemast.asm"));
  return released;
}
