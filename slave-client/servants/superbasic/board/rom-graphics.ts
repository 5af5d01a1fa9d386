// The ROM's graphics routine, which leaves POINT's answer in BASIC's accumulator.
import { pop, type ResidentRoutine, type Session } from "../../multidos/index.ts";
import { writeAccumulator } from "../memory/accumulator.ts";
import { truth } from "../values.ts";

const GraphicsRequest = { point: 0x00, set: 0x80 } as const;

/** SET, RESET and POINT. Y is in A; X, and then the request, were pushed as AF. */
function plot(session: Session): void {
  const { machine, memory, display } = session;
  const x = pop(session) >> 8;
  const request = pop(session) >> 8;
  const y = machine.registers.a;
  if (request === GraphicsRequest.point) {
    writeAccumulator(memory, truth(display.ram.isLit(x, y)));
  } else {
    display.ram.setLit(x, y, (request & GraphicsRequest.set) !== 0);
  }
  machine.registers.hl++;
}

export const GRAPHICS_ENTRIES: Readonly<Record<number, ResidentRoutine>> = { 0x0150: plot };
