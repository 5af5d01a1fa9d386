import { bytesOf } from "#protocol";
import type { Task } from "#task";
import type { Session } from "../session.ts";

/** The program may have loaded over the DOS, so neither the DCBs nor the prompt can be trusted. */
export function* stopAndReboot(
  { machine, display, resident }: Session,
  reason: string,
): Task<void> {
  bytesOf(`\r${reason}\rPress any key to reboot.\r`).forEach((code) => display.driver.put(code));
  Object.assign(machine.registers, { iff1: 0, iff2: 0 });
  yield* machine.keyboard.read();
  machine.jump(resident.addressOf("reboot"));
}
