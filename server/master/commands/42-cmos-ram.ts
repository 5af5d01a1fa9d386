import { CMOS_SIZE, cmosRam } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const cmosRamHandler: CommandHandler = {
  number: cmosRam.number,
  onlyReads: (command) => !cmosRam.read(command).store,
  handle({ master, slave, command }) {
    const { store, address, value } = cmosRam.read(command);
    const failed = address >= CMOS_SIZE;
    if (store && !failed) {
      master.cmosRams.write(slave.account.id, address, value);
    }
    cmosRam.write(command, { failed, value: master.cmosRams.read(slave.account.id)[address] ?? 0 });
  },
  fail: (command) => cmosRam.write(command, { failed: true }),
};
