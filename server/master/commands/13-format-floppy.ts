import { FLOPPY_DRIVES, FORMAT_FIRST_CALL, FormatCode, formatFloppy } from "#protocol";
import { DENSITIES } from "../devices/floppy-formatter.ts";
import { catchDiskError } from "./01-disk-access.ts";
import type { CommandHandler, Request } from "./handler.ts";

const UNITS_PER_SIDE = FLOPPY_DRIVES.length;

function formatNextTrack({ master, slave, command }: Request): number {
  const { sizeCode, unit, fill, track } = formatFloppy.read(command);
  const isFirstCall = track === FORMAT_FIRST_CALL;
  const density = DENSITIES.get(String.fromCharCode(sizeCode));
  if (!density) {
    return FormatCode.badSizeCode;
  }
  if (unit >= UNITS_PER_SIDE * (isFirstCall ? 1 : 2)) {
    return FormatCode.badDrive;
  }
  if (master.formatter.excludes(slave)) {
    return FormatCode.inUse;
  }
  const frontUnit = unit % UNITS_PER_SIDE;
  const drive = frontUnit + 1;
  const code = isFirstCall ? master.formatter.start(slave, drive, density, fill) : FormatCode.ok;
  if (code !== FormatCode.ok) {
    return code;
  }
  const progress = master.formatter.formatTrack(slave, drive);
  if (!progress) {
    return FormatCode.diskError;
  }
  formatFloppy.write(command, { ...progress, unit: frontUnit + progress.side * UNITS_PER_SIDE });
  return FormatCode.ok;
}

function fail(command: Uint8Array): void {
  formatFloppy.write(command, { code: FormatCode.diskError });
}

export const formatFloppyHandler: CommandHandler = {
  number: formatFloppy.number,
  handle: (request) =>
    catchDiskError(
      request,
      () => formatFloppy.write(request.command, { code: formatNextTrack(request) }),
      () => fail(request.command),
    ),
  fail,
};
