import pino from "pino";
import { startMaster } from "../../running-master.ts";
import { dataFolderFrom } from "../../settings/data-folder.ts";
import { loadSettings } from "../../settings/settings.ts";
import { loadJoemast } from "../../system/joemast-self-test.ts";
import { printLine } from "../output.ts";

type ServeFlags = {
  readonly data?: string;
  readonly settings?: string;
  readonly joemast?: string;
} & Record<string, unknown>;

/** Lines that the log's reader has yet to take. Beyond this they are dropped. */
const MAX_UNWRITTEN_LOG_BYTES = 1024 * 1024;

function writeLogLine(line: string): void {
  try {
    if (process.stderr.writableLength < MAX_UNWRITTEN_LOG_BYTES) {
      process.stderr.write(line);
    }
  } catch {
    // The master matters more than its log.
  }
}

function operatorToken(): string | undefined {
  const token = process.env.MDZOS_TOKEN || undefined;
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw new Error("MDZOS_TOKEN: expected printable ASCII with no spaces.");
  }
  return token;
}

export async function serve(flags: ServeFlags): Promise<void> {
  const dataFolder = dataFolderFrom(flags.data);
  const settings = loadSettings({
    dataFolder,
    file: flags.settings,
    environment: process.env,
    flags,
  });
  const joemast = flags.joemast === undefined ? undefined : await loadJoemast(flags.joemast);
  const log = pino({ level: settings.logLevel, base: undefined }, { write: writeLogLine });
  const stopRequested = new Promise((resolve) => {
    process.once("SIGINT", resolve);
    process.once("SIGTERM", resolve);
  });
  const master = await startMaster({
    dataFolder,
    settings,
    log,
    token: operatorToken(),
    systemOptions: { joemast },
  });

  printLine(`The master is running, with its disks in ${dataFolder}`);
  printLine("");
  printLine(`  Sign in as the operator: ${master.signInUrl}`);
  for (const url of Object.values(master.terminals.urls)) {
    printLine(`  Terminals with a password can also connect to ${url}`);
  }
  printLine("");
  printLine('Invite others with "mdzos user add NAME". Control-C stops the master.');

  await stopRequested;
  await master.close();
}
