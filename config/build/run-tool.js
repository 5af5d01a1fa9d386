import { spawnSync } from "node:child_process";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Runs a Node script in the project's root, and exits if it fails. Its output goes to standard
 * error, which leaves standard output to `npm pack` and `npm start`.
 * @param {string} script
 * @param {string[]} parameters
 * @returns {void}
 */
export function runTool(script, parameters) {
  const { status } = spawnSync(process.execPath, [script, ...parameters], {
    cwd: ROOT,
    stdio: ["ignore", process.stderr, process.stderr],
  });
  if (status !== 0) {
    process.exit(status ?? 1);
  }
}
