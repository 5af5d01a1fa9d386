// One Chromium for a test file, and a fresh profile for each test that is watched for misbehaviour.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Browser, type BrowserContextOptions } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";

const PROGRAM_NAMES = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-sync"];
/** A live screen may refresh its list of files in the moment after their disk is renamed or deleted. */
const STALE_REFRESH = /status of 404 .*\/api\/(segments|snapshots)\/[^/]+\/(files|erased)(\?|$)/;
export const PATIENCE_MS = 40_000;

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = {
  viewport: { width: 390, height: 664 },
  deviceScaleFactor: 3,
  isMobile: true,
  hasTouch: true,
};

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = PROGRAM_NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env.MDZOS_CHROMIUM ?? paths.find((candidate) => existsSync(candidate));
  if (!path) {
    throw new Error("No Chromium is on PATH. Install one, or name it in MDZOS_CHROMIUM.");
  }
  return path;
}

let launched: Promise<Browser> | undefined;

afterAll(async () => (await launched)?.close());

export function browser() {
  return (launched ??= chromium.launch({ executablePath: findChromium(), args: FLAGS }));
}

export interface ProfileOptions extends BrowserContextOptions {
  /** Console errors that the test provokes. Chromium logs every refused request as one. */
  expectedErrors?: RegExp;
}

/** The test fails if a page logs an error, or asks for anything that is not under `baseUrl`. */
export async function openProfile(baseUrl: string, options: ProfileOptions = {}) {
  const { expectedErrors, ...contextOptions } = options;
  const profile = await (await browser()).newContext({ ...DESKTOP, ...contextOptions });
  const faults: string[] = [];
  const checkUrl = (url: string) => {
    if (!url.replace(/^ws/, "http").startsWith(baseUrl) && !url.startsWith("blob:")) {
      faults.push(`A request for ${url}`);
    }
  };
  profile.setDefaultTimeout(PATIENCE_MS);
  profile.on("request", (request) => checkUrl(request.url()));
  profile.on("page", (page) => page.on("websocket", (socket) => checkUrl(socket.url())));
  profile.on("weberror", (failure) => faults.push(String(failure.error())));
  profile.on("console", (message) => {
    const error = `${message.text()} ${message.location().url}`;
    if (message.type() === "error" && !expectedErrors?.test(error) && !STALE_REFRESH.test(error)) {
      faults.push(error);
    }
  });
  onTestFinished(async () => {
    await profile.close();
    expect(faults).toEqual([]);
  });
  return profile;
}

/** An assertion that is tried until it holds. */
export function eventually<Value>(read: () => Value | Promise<Value>) {
  return expect.poll(read, { timeout: PATIENCE_MS, interval: 25 });
}
