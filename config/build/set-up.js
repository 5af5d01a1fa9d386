// Lets `npm start` and `npm test` work on a fresh clone: installs and builds whatever is out of
// date. It runs before anything is installed, so it is plain JavaScript on Node alone.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { BUILD_STAMP, sourceFingerprint } from "./fingerprint.js";
import { ROOT, runTool } from "./run-tool.js";

/**
 * @param {string} path a lockfile, relative to the project's root
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(path) {
  const file = join(ROOT, path);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {};
}

/** @returns {boolean} */
function isInstalled() {
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) =>
      path === "" || optional || installed[path]?.version === version,
  );
}

/** @returns {boolean} */
function isBuilt() {
  return existsSync(BUILD_STAMP) && readFileSync(BUILD_STAMP, "utf8") === sourceFingerprint();
}

if (!isInstalled()) {
  const npm = process.env.npm_execpath;
  if (!npm) {
    throw new Error('Run this through npm, as "npm start" or "npm test".');
  }
  process.stderr.write("Installing packages. The first time, this can take a few minutes.\n");
  runTool(npm, ["ci", "--include=dev", "--no-audit", "--no-fund"]);
}
if (!isBuilt()) {
  process.stderr.write("Building.\n");
  runTool("node_modules/tsx/dist/cli.mjs", ["config/build/build.ts"]);
}
