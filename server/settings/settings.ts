// Settings come in layers, each over the last: config/default-settings.json, the settings file,
// the environment, and flags. docs/command-line.md lists them.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import JSON5 from "json5";
import { z } from "zod";
import { RefusedError } from "#disk-store/formats/errors";
import { formatOf } from "#disk-store/formats/segment-formats";
import { HARD_DRIVE_MEGABYTES } from "#disk-store/sqlite/physical-drives";
import { HARD_DRIVES, SECTOR_SIZE, type SegmentKind } from "#protocol";
import { PACKAGE_ROOT } from "../package-root.ts";
import { printerSettings, spoolSettings } from "./printer-settings.ts";
import { sizeInSectors } from "./size.ts";

const SETTINGS_FILE_NAME = "settings.json";
const DEFAULTS_PATH = join(PACKAGE_ROOT, "config", "default-settings.json");
const PORT_ERROR = "expected a port number from 0 to 65535";

function segmentSize(kind: SegmentKind): z.ZodType<number, string> {
  const { minimumSectors, maximumSectors } = formatOf(kind);
  return sizeInSectors.refine(
    (sectors) => sectors === 0 || (sectors >= minimumSectors && sectors <= maximumSectors),
    `expected "0" for none, or a size from ${(minimumSectors * SECTOR_SIZE) / 1024}K to that of a drive`,
  );
}

// The environment and flags give strings, so a number or a truth may be one.
const port = z.preprocess(
  (value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value),
  z.int(PORT_ERROR).min(0, PORT_ERROR).max(0xffff, PORT_ERROR),
);

const host = z.string().min(1, "expected a host name or address");

const backupSettings = z.strictObject({
  /** From the data folder, unless it is absolute. */
  folder: z.string("expected the folder's path").min(1, "expected the folder's path"),
  hours: z.number("expected a number of hours").positive("expected a number above 0").default(24),
  keep: z.int("expected a number of backups").min(1, "expected 1 or more").default(7),
});
export type BackupSettings = z.output<typeof backupSettings>;

const settingsSchema = z.strictObject({
  host,
  port,
  /** SSH and telnet are off until they have a port. They listen on `host` unless told otherwise. */
  sshPort: port.optional(),
  sshHost: host.optional(),
  telnetPort: port.optional(),
  telnetHost: host.optional(),
  /** The address at which users reach the master, when a proxy stands in front. */
  publicUrl: z.url({ protocol: /^https?$/, error: "expected an http or https URL" }).optional(),
  /** Addresses or ranges whose X-Forwarded-For header says who is signing in. */
  trustedProxies: z.array(
    z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], "expected an IP address or range"),
  ),
  guests: z.union([z.boolean(), z.stringbool()], "expected true or false"),
  logLevel: z.enum(["silent", "error", "warn", "info", "debug"]),
  snapshotMinutes: z.number("expected a number of minutes, or 0 for never").min(0),
  backups: backupSettings.optional(),
  hardDrives: z.array(z.literal(HARD_DRIVE_MEGABYTES)).min(1).max(HARD_DRIVES.length),
  sharedCpmSize: segmentSize("cpm"),
  sharedMicrodozSize: segmentSize("microdoz"),
  sharedMultidosSize: segmentSize("multidos"),
  homeCpmSize: segmentSize("cpm"),
  homeMicrodozSize: segmentSize("microdoz"),
  homeMultidosSize: segmentSize("multidos"),
  printers: printerSettings.optional(),
  spool: spoolSettings.optional(),
});

export type Settings = z.output<typeof settingsSchema>;
type Layer = Record<string, unknown>;

/** The settings that the environment and flags can give. */
const OVERRIDABLE = [
  "host",
  "port",
  "sshPort",
  "telnetPort",
  "publicUrl",
  "guests",
  "logLevel",
] as const;

function joinWords(name: string, separator: string): string {
  return name.replace(/[A-Z]/g, (letter) => separator + letter);
}

function variableFor(name: string): string {
  return `MDZOS_${joinWords(name, "_").toUpperCase()}`;
}

function checkLayer(layer: unknown, sourceOf: (name: string) => string): Layer {
  const [issue] = settingsSchema.partial().safeParse(layer).error?.issues ?? [];
  if (issue) {
    throw new RefusedError(
      "invalid",
      `${sourceOf(issue.path.filter((key) => typeof key === "string").join("."))}: ${issue.message}.`,
    );
  }
  return layer as Layer;
}

/** As editors save it: with or without a byte-order mark, in UTF-8 or UTF-16. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  const mark = bytes.subarray(0, 2).toString("hex");
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[mark] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

/** JSON, with comments and trailing commas. A file with nothing else sets nothing. */
function parseSettings(text: string): unknown {
  const isEmpty = text.replace(/\/\/.*|\/\*[^]*?\*\//g, "").trim() === "";
  return isEmpty ? {} : JSON5.parse(text);
}

function fileLayer(path: string): Layer {
  let parsed: unknown;
  try {
    parsed = parseSettings(readText(path));
  } catch (error) {
    const cause = (error as Error).message
      .replace(/^JSON5: (.*) at (\d+):(\d+)$/s, "$1 on line $2, column $3.")
      .replace(/\s+/g, " ");
    throw new RefusedError("invalid", `${path} cannot be read as JSON: ${cause}`);
  }
  return checkLayer(parsed, (name) => (name ? `"${name}" in ${path}` : path));
}

function overrideLayer(
  valueOf: (name: string) => unknown,
  sourceOf: (name: string) => string,
): Layer {
  const given = OVERRIDABLE.map((name) => [name, valueOf(name)] as const).filter(
    ([, value]) => value !== undefined,
  );
  return checkLayer(Object.fromEntries(given), sourceOf);
}

export interface SettingsSources {
  readonly dataFolder: string;
  /** Without this, the data folder's settings file is read if there is one. */
  readonly file?: string;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly flags: Readonly<Layer>;
}

/** A bad setting is a one-line refusal that says where it came from. */
export function loadSettings({ dataFolder, file, environment, flags }: SettingsSources): Settings {
  const usualFile = join(dataFolder, SETTINGS_FILE_NAME);
  const path = file ?? (existsSync(usualFile) ? usualFile : undefined);
  return settingsSchema.parse({
    ...fileLayer(DEFAULTS_PATH),
    ...(path === undefined ? {} : fileLayer(path)),
    ...overrideLayer((name) => environment[variableFor(name)] || undefined, variableFor),
    ...overrideLayer(
      (name) => flags[name],
      (name) => `--${joinWords(name, "-").toLowerCase()}`,
    ),
  });
}
