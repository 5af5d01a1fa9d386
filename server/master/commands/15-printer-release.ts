import { ALL_DEVICES, IoCode, printerRelease, ReleaseCode } from "#protocol";
import type { CommandHandler, Request } from "./handler.ts";

function release({ master, slave, command }: Request): number {
  const { device } = printerRelease.read(command);
  // A job ends whoever has the lock table.
  master.spooler.intake.release(slave, device === ALL_DEVICES ? undefined : device);
  master.messages.endLinesOf(slave);
  if (master.tableLocks.devices.excludes(slave)) {
    return ReleaseCode.lockError;
  }
  if (device === ALL_DEVICES) {
    master.devices.releaseAll(slave);
    return ReleaseCode.ok;
  }
  master.devices.release(slave, device);
  return master.devices.admit(slave, device) === IoCode.locked
    ? ReleaseCode.lockError
    : ReleaseCode.ok;
}

export const printerReleaseHandler: CommandHandler = {
  number: printerRelease.number,
  handle: (request) => printerRelease.write(request.command, { code: release(request) }),
  fail: (command) => printerRelease.write(command, { code: ReleaseCode.lockError }),
};
