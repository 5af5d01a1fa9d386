// `mdzos run` has no paper tray: what its program prints is kept as a file.
import { MEGABYTE, type SpoolOptions } from "../../spooler/configuration.ts";
import type { System } from "../../system/system.ts";
import { printWarning } from "../output.ts";
import type { FolderDrive } from "./folder-drive.ts";

const PRINTOUT_NAME = "printout.prn";
const PRINTOUT_LIMIT = 64 * MEGABYTE;

/** No job makes way for another until the whole spool is full. */
export const PRINTOUT_OPTIONS: SpoolOptions = {
  limits: {
    jobSize: PRINTOUT_LIMIT,
    accountSize: Infinity,
    accountJobs: Infinity,
  },
};

/** Every job's bytes, one after another as on a roll of paper. */
export async function keepPrintout(system: System, drive: FolderDrive): Promise<void> {
  const { spooler, operator } = system;
  const parts: Uint8Array[] = [];
  const ids = spooler.list(operator).map(({ id }) => id);
  for (const id of ids.sort((first, second) => first - second)) {
    parts.push((await spooler.document(operator, id, "raw")).data);
  }
  if (ids.length > 0 && ids[0] !== 1) {
    printWarning("So much was printed that the first of it is lost.");
  }
  if (parts.length > 0) {
    const printout = Buffer.concat(parts);
    const path = drive.addHostFile(PRINTOUT_NAME, printout);
    printWarning(`What was printed (${printout.length} bytes) is in ${path}.`);
  }
}
