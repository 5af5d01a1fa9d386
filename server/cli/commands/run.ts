import { IN_MEMORY } from "#disk-store/sqlite/disk-store";
import { SECTOR_SIZE } from "#protocol";
import { runConsole } from "#slave-client/hosts/node/console";
import type { TerminalSettings } from "#slave-client/terminal";
import type { Log } from "../../log.ts";
import { connectInProcess } from "../../system/in-process-channel.ts";
import { System } from "../../system/system.ts";
import { FolderDrive } from "../folder-drive.ts";
import { delayOptimisers } from "../optimisers.ts";
import { printWarning } from "../output.ts";
import { keepPrintout, PRINTOUT_OPTIONS } from "../printout.ts";
import { RUNNABLE_SYSTEMS, type RunnableSystem } from "../runnable-systems.ts";

const WORK_SEGMENT_NAME = "WORK";
/** As much as period programs can count. */
const WORK_SECTORS = (8 * 1024 * 1024) / SECTOR_SIZE;

const ignore = (): void => undefined;
const ERRORS_ONLY: Log = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error({ err: cause }: { err?: Error }, message) {
    printWarning(cause ? `${message}: ${cause.message}` : message);
  },
};

interface RunFlags extends TerminalSettings {
  readonly os: keyof typeof RUNNABLE_SYSTEMS;
  readonly dir: string;
  readonly digits: string;
  readonly model: string;
}

export async function run(command: string[], flags: RunFlags): Promise<void> {
  delayOptimisers();
  const { kind, turnkey }: RunnableSystem = RUNNABLE_SYSTEMS[flags.os];
  const none = { cpm: 0, microdoz: 0 };
  const system = new System({
    path: IN_MEMORY,
    log: ERRORS_ONLY,
    hardDrives: [26],
    sharedSectors: none,
    homeSectors: none,
    turnkey: turnkey(flags.digits, flags.model),
    spool: PRINTOUT_OPTIONS,
  });
  system.consoleLog.subscribe(({ source, text }) => {
    if (source === "slave") {
      printWarning(`On the master's CRT: ${text}`);
    }
  });
  try {
    // As the operator's only home, it becomes the first drive.
    const owner = system.operator;
    system.createSegment({
      name: WORK_SEGMENT_NAME,
      kind,
      sectors: WORK_SECTORS,
      access: "private",
      owner,
      home: true,
    });
    const drive = new FolderDrive(flags.dir, system.files(owner, WORK_SEGMENT_NAME));
    drive.load();
    try {
      process.exitCode = await runConsole({
        connect: connectInProcess(system, owner),
        settings: flags,
        firstLine: command.length > 0 ? command.join(" ") : undefined,
        hidesBoot: true,
      });
    } finally {
      system.master.close();
      drive.copyBack();
      await keepPrintout(system, drive);
    }
  } finally {
    system.close();
  }
}
