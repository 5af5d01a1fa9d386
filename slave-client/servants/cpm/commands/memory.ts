// MEMORY [LARGE|NORMAL]: shows or chooses the map that programs get.
import type { LargeMap } from "../large-map.ts";
import { DOCUMENTED_MAP, LARGE_MAP, Address, type MemoryMap } from "../memory-map.ts";

function describe({ bdos }: MemoryMap): string {
  const top = (bdos - 1).toString(16).toUpperCase();
  return `Programs have ${Math.floor((bdos - Address.program) / 1024)}K, up to ${top}H.`;
}

/** Returns the line to print. */
export function chooseMemory(large: LargeMap, tail: string): string {
  if (!["", "LARGE", "NORMAL"].includes(tail)) {
    return "Use MEMORY LARGE or MEMORY NORMAL.";
  }
  if (!large.isOffered) {
    return `${describe(DOCUMENTED_MAP)} Only CP/M has a large map.`;
  }
  if (tail !== "") {
    large.isChosen = tail === "LARGE";
  }
  return large.isChosen
    ? `${describe(LARGE_MAP)} MEMORY NORMAL gives MDZ/OS's own map.`
    : `${describe(DOCUMENTED_MAP)} MEMORY LARGE gives them more.`;
}
