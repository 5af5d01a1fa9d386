import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file runs from server/ under test, and from dist/server/ once built.
const parent = dirname(dirname(fileURLToPath(import.meta.url)));

/** The folder that holds package.json, config/ and dist/. */
export const PACKAGE_ROOT = existsSync(join(parent, "config", "system-disk"))
  ? parent
  : dirname(parent);
