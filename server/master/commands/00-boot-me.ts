import { DiskError } from "#disk-store/formats/errors";
import { readWholeFile } from "#disk-store/formats/microdoz/files";
import { SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import { BOOT_CODE_SIZE, bootMe } from "#protocol";
import { runNow } from "#task";
import type { CommandHandler } from "./handler.ts";

const BOOT_FILE_NAME = "SLVBOOT";

export const bootMeHandler: CommandHandler = {
  number: bootMe.number,
  handle({ master, slave }) {
    master.restart(slave);
    master.log.debug({ slave: slave.number }, "slave booted");
    // Left as zeros when there is none, which the PROM reports.
    const bootCode = new Uint8Array(BOOT_CODE_SIZE);
    try {
      const file = runNow(readWholeFile(master.disks.volume(SYSTEM_SEGMENT), BOOT_FILE_NAME));
      bootCode.set(file?.data.subarray(0, BOOT_CODE_SIZE) ?? []);
    } catch (error) {
      if (!(error instanceof DiskError)) {
        throw error;
      }
      master.log.error({ err: error }, "the boot code cannot be read");
    }
    return bootCode;
  },
};
