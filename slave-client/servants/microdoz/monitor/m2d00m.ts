// M2D00M: the monitor under MicroDoZ, which gets every command that is not the monitor's own (§7.3).
import type { Task } from "#task";
import { hex } from "../../../hex.ts";
import { runCommands } from "../commands/index.ts";
import { invalid } from "../errors.ts";
import { MICRODOZ_START, PageZero } from "../memory-map.ts";
import type { MicroDoz } from "../microdoz.ts";
import type { MonitorHost } from "./host.ts";
import { runMonitor } from "./monitor.ts";
import type { Block } from "./operands.ts";

/** A patch of up to this many bytes may go anywhere. More would be a slip. */
const MAX_PATCH_LENGTH = 16;

function checkWritable({ start, length }: Block): void {
  if (length > MAX_PATCH_LENGTH && (start < PageZero.end || start + length > MICRODOZ_START)) {
    const free = `${hex(PageZero.end, 4)}-${hex(MICRODOZ_START - 1, 4)}`;
    throw invalid(`That would overwrite the system: free memory is ${free}`);
  }
}

export function m2d00m(doz: MicroDoz): Task<void> {
  const { machine, console, executive } = doz;
  const host: MonitorHost = {
    machine,
    console,
    checkWritable,
    start: (address) => runCommands(doz, `JP ${hex(address, 4)}`, "user"),
    leave: () => machine.jump(MICRODOZ_START),
    reboot: () => executive.reboot(),
    *passOn(line) {
      yield* runCommands(doz, line, "user");
      yield* console.releasePrinters();
    },
  };
  return runMonitor(host, "MONITOR 5.0");
}
