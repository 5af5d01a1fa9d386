// `mdzos run` has no paper tray: what its program prints is kept as a file.
import { MEGABYTE, type SpoolOptions } from "../spooler/configuration.ts";
import type { System } from "../system/system.ts";
import type { FolderDrive } from "./folder-drive.ts";
import { printWarning } from "./output.ts";

const PRINTOUT_NAME = "printout.prn";
const PRINTOUT_LIMIT = 64 * MEGABYTE;

/** With no limit on an account or on the whole, no job ever makes way for another. */
export const PRINTOUT_OPTIONS: SpoolOptions = {
  limits: {
    jobSize: PRINTOUT_LIMIT,
    accountSize: Infinity,
    totalSize: Infinity,
    accountJobs: Infinity,
  },
};

/** Every job's bytes, one after another as on a roll of paper. */
export async function keepPrintout(system: System, drive: FolderDrive): Promise<void> {
  const { spooler, operator } = system;
  const parts: Uint8Array[] = [];
  for (const { id } of spooler.list(operator).sort((first, second) => first.id - second.id)) {
    parts.push((await spooler.document(operator, id, "raw")).data);
  }
  if (parts.length > 0) {
    const printout = Buffer.concat(parts);
    const path = drive.addHostFile(PRINTOUT_NAME, printout);
    printWarning(`What was printed (${printout.length} bytes) is in ${path}.`);
  }
}
