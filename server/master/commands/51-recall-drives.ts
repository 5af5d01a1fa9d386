import { bitOfDrive, encodeDiskTable, recallDrives } from "#protocol";
import { isWrittenSince, mayHaveAgain } from "../sleep/former-drives.ts";
import type { CommandHandler } from "./handler.ts";

export const recallDrivesHandler: CommandHandler = {
  number: recallDrives.number,
  handle({ master, slave, command }) {
    let writtenDrives = 0;
    let lostDrives = 0;
    const entries = (slave.formerDrives ?? []).map((former, index) => {
      if (former && mayHaveAgain(master, slave, former)) {
        writtenDrives |= isWrittenSince(master, former) ? bitOfDrive(index + 1) : 0;
        return former.entry;
      }
      lostDrives |= former ? bitOfDrive(index + 1) : 0;
      return undefined;
    });
    recallDrives.write(command, { writtenDrives, lostDrives });
    return encodeDiskTable(entries);
  },
};
