// The PROM's monitor (MDZ/OS manual §4). It needs no master, and no memory but for JP.
import type { Task } from "../../../../disk-store/formats/task.ts";
import type { Machine } from "../../../board/machine.ts";
import { encodeTrap } from "../../../board/traps.ts";
import { invalid } from "../errors.ts";
import type { LineConsole } from "../line-editor.ts";
import type { MonitorHost } from "./host.ts";
import { runMonitor } from "./monitor.ts";

export const LOCAL_MONITOR_TRAP = "executive.local-monitor";

/** A program that JP starts finds its way back here, with its stack just below. */
const RETURN_TRAP_ADDRESS = 0xffc0;
const RUB_OUT_KEYS = [0x08, 0x7f];

function bareConsole({ keyboard, screen }: Machine): LineConsole {
  return {
    readKey: () => keyboard.read(),
    *print(text) {
      screen.print(text);
    },
    *isBackspace(key) {
      return RUB_OUT_KEYS.includes(key);
    },
    *rubOut() {
      screen.print("\b \b");
    },
  };
}

export function localMonitor(machine: Machine, boot: () => Task<void>): Task<void> {
  const { memory, registers } = machine;
  const host: MonitorHost = {
    machine,
    console: bareConsole(machine),
    checkWritable: () => undefined,
    *start(address) {
      memory.write(RETURN_TRAP_ADDRESS, encodeTrap(LOCAL_MONITOR_TRAP));
      registers.sp = RETURN_TRAP_ADDRESS - 2;
      memory.writeWord(registers.sp, RETURN_TRAP_ADDRESS);
      machine.jump(address);
    },
    leave: boot,
    reboot: boot,
    *passOn() {
      throw invalid("The commands are CM FM MM SM TM DH DA DS JP INP OUT, and IL to boot");
    },
  };
  return runMonitor(host, "\r\nLOCAL MONITOR");
}
