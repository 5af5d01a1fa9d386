// Systems on a file, and what the next run finds after a crash.
import { copyFileSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { KEY_FILE_NAME } from "#server/master/boards/board-cipher";
import type { System, SystemOptions } from "#server/system/system";
import { temporaryFolder } from "./running-master.ts";
import { startSystem } from "./test-system.ts";

export function systemOnFile(options: Partial<SystemOptions> = {}) {
  return startSystem({ path: join(temporaryFolder(), "main.sqlite"), ...options });
}

/** A system on a copy of the files as they stand, with nothing closed or flushed. */
export function afterCrash(system: System, options: Partial<SystemOptions> = {}) {
  const path = join(temporaryFolder(), "main.sqlite");
  for (const suffix of ["", "-wal"]) {
    copyFileSync(system.store.database.name + suffix, path + suffix);
  }
  const key = join(dirname(system.store.database.name), KEY_FILE_NAME);
  if (existsSync(key)) {
    copyFileSync(key, join(dirname(path), KEY_FILE_NAME));
  }
  return startSystem({ path, ...options });
}
