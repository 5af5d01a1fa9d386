import { IN_MEMORY } from "#disk-store/sqlite/disk-store";
import { SECTOR_SIZE } from "#protocol";
import { runConsole } from "#slave-client/hosts/node/console";
import type { Log } from "../../log.ts";
import { connectInProcess } from "../../system/in-process-channel.ts";
import { System } from "../../system/system.ts";
import { delayOptimisers } from "../optimisers.ts";
import { printWarning } from "../output.ts";
import { FolderDrive } from "../run/folder-drive.ts";
import { keepPrintout, PRINTOUT_OPTIONS } from "../run/printout.ts";
import { planRun, type Plan, type RunFlags } from "../run/plan.ts";
import { RUNNABLE_SYSTEMS } from "../runnable-systems.ts";

const HARD_DRIVE_MEGABYTES = 26;
const FOLDERS_PER_HARD_DRIVE = 2;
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

/** The operator's only home becomes the first drive. The others are libraries, and so on the search path. */
function lendFolders(system: System, { drives }: Plan, flags: RunFlags): FolderDrive[] {
  const owner = system.operator;
  const { kind } = RUNNABLE_SYSTEMS[flags.os];
  return [...drives].map(([name, layout], index) => {
    const home = index === 0;
    const access = home ? "private" : "library";
    system.createSegment({ name, kind, sectors: WORK_SECTORS, access, owner, home });
    const drive = new FolderDrive(layout, system.files(owner, name), flags.lower);
    drive.load();
    return drive;
  });
}

export async function run(command: string[], flags: RunFlags): Promise<void> {
  delayOptimisers();
  const plan = planRun(command, flags);
  const none = { cpm: 0, microdoz: 0 };
  const hardDrives = Math.ceil(plan.drives.size / FOLDERS_PER_HARD_DRIVE);
  const system = new System({
    path: IN_MEMORY,
    log: ERRORS_ONLY,
    hardDrives: Array.from({ length: hardDrives }, () => HARD_DRIVE_MEGABYTES),
    sharedSectors: none,
    homeSectors: none,
    turnkey: plan.turnkey,
    spool: PRINTOUT_OPTIONS,
  });
  system.consoleLog.subscribe(({ source, text }) => {
    if (source === "slave") {
      printWarning(`On the master's CRT: ${text}`);
    }
  });
  try {
    const drives = lendFolders(system, plan, flags);
    try {
      process.exitCode = await runConsole({
        connect: connectInProcess(system, system.operator),
        settings: flags,
        script: flags,
        firstLine: plan.firstLine,
        hidesBoot: true,
      });
    } finally {
      system.master.close();
      drives.forEach((drive) => drive.copyBack());
      await keepPrintout(system, drives[0] as FolderDrive);
    }
    // Make would take the host's file for the program's result.
    if (flags.strict && drives.some((drive) => drive.hasDisplacedFile)) {
      process.exitCode ||= 1;
    }
  } finally {
    system.close();
  }
}
