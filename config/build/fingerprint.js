import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./run-tool.js";

const SOURCE_FOLDERS = ["protocol", "disk-store", "slave-client", "server", "config"];

/** Holds the fingerprint of the sources that dist/ was built from. */
export const BUILD_STAMP = join(ROOT, "dist", ".built-from");

/**
 * @param {string[]} paths files, relative to the project's root
 * @returns {string}
 */
function fingerprintOf(paths) {
  const hash = createHash("sha256");
  for (const path of paths) {
    hash.update(path).update(readFileSync(join(ROOT, path)));
  }
  return hash.digest("hex");
}

/** @returns {string} */
export function sourceFingerprint() {
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) =>
      join(folder, name),
    ),
  ).filter((path) => statSync(join(ROOT, path)).isFile());
  return fingerprintOf(["package-lock.json", ...sources.sort()]);
}
