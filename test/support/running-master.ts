// A real master on a loopback port, with its data in a temporary folder.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pino from "pino";
import { onTestFinished } from "vitest";
import { signInUrl } from "#server/http/links";
import { startMaster } from "#server/running-master";
import { loadSettings, type Settings } from "#server/settings/settings";
import type { SystemOptions } from "#server/system/system";
import { accountOf } from "./test-system.ts";

/** Removed when the test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "mdzos-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

interface Options {
  /** To restart a master, close it and start another with its `dataFolder` and `port`. */
  dataFolder?: string;
  port?: number;
  guests?: boolean;
  publicUrl?: string;
  /** What only the settings file can give. */
  settings?: Partial<Settings>;
  systemOptions?: Partial<SystemOptions>;
  log?: pino.Logger;
}

/** Closed when the test ends, if it has not been before. */
export async function startTestMaster(options: Options = {}) {
  const {
    dataFolder = temporaryFolder(),
    systemOptions,
    settings: fromFile,
    log = pino({ level: "silent" }),
    ...flags
  } = options;
  const settings = {
    ...loadSettings({ dataFolder, environment: {}, flags: { port: 0, ...flags } }),
    ...fromFile,
  };
  const master = await startMaster({ dataFolder, settings, log, systemOptions });
  onTestFinished(() => master.close());
  return {
    ...master,
    dataFolder,
    port: Number(new URL(master.url).port),
    /** A token and a sign-in link for that account, which is made as a user if it is new. */
    invite(name: string) {
      const token = master.system.accounts.issueToken(accountOf(master.system, name), "invitation");
      return { token, url: signInUrl(master.url, "main", token) };
    },
  };
}
