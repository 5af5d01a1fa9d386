// The floppy formatter as JOEMAST sees it. The formatter itself judges the slave's right to the drive.
import { FLOPPY_DRIVES, FORMAT_FIRST_CALL, FormatCode, formatFloppy } from "#protocol";
import { catchDiskError } from "../commands/drive-access.ts";
import { DENSITIES } from "../devices/floppy-formatter.ts";
import { JoemastFault } from "../processor/fault.ts";
import type { Ports } from "../processor/ports.ts";
import { DiskPort } from "./disk-controller.ts";
import type { Latch, Task } from "./task.ts";

const Port = { density: 0x30, fill: 0x31, progress: 0x32, order: 0x35 } as const;

function claim({ master, slave }: Task): number {
  return master.formatter.excludes(slave) ? FormatCode.inUse : FormatCode.ok;
}

function start(task: Task, ports: Ports): number {
  const { master, slave, command } = task;
  const { unit, track } = formatFloppy.read(command);
  const drive = ports.byte(DiskPort.drive);
  const density = [...DENSITIES.values()][ports.byte(Port.density)];
  if (!density || track !== FORMAT_FIRST_CALL || drive !== FLOPPY_DRIVES[unit]) {
    throw new JoemastFault("tried to wipe a floppy unasked");
  }
  return claim(task) || master.formatter.start(slave, drive, density, ports.byte(Port.fill));
}

function formatNextTrack({ master, slave }: Task, ports: Ports): number {
  const progress = master.formatter.formatTrack(slave, ports.byte(DiskPort.drive));
  if (!progress) {
    return FormatCode.diskError;
  }
  ports.registers.set([progress.side, progress.track, progress.tracksLeft], Port.progress);
  return FormatCode.ok;
}

export function connectFormatter(ports: Ports, latch: Latch): void {
  const orders = [claim, start, formatNextTrack].map((order) => () => {
    const task = latch.askedFor(formatFloppy, "format a floppy");
    return catchDiskError<number>(
      task,
      () => order(task, ports),
      () => FormatCode.diskError,
    );
  });
  ports.onOrder(Port.order, orders);
}
