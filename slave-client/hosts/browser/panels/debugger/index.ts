import { code } from "./code.ts";
import { controls } from "./controls.ts";
import { memory } from "./memory.ts";
import { registers } from "./registers.ts";
import type { Section, Send } from "./section.ts";
import { trace } from "./trace.ts";

export function createSections(send: Send): Section[] {
  return [controls, registers, code, trace, memory].map((section) => section(send));
}
