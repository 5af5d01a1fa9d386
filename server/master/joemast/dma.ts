// The DMA controller's registers. The FIFO, the disk controller and the printer ports all use them.
import { JoemastFault } from "../processor/fault.ts";
import type { Processor } from "../processor/processor.ts";

export const DmaPort = { address: 0x10, count: 0x12, order: 0x14 } as const;

/** The bytes of memory at which JOEMAST has aimed it. */
export function dmaBytes(
  { ports, memory }: Processor,
  count = ports.word(DmaPort.count),
): Uint8Array {
  const address = ports.word(DmaPort.address);
  if (address + count > memory.length) {
    throw new JoemastFault("ran the DMA controller past the end of memory");
  }
  return memory.subarray(address, address + count);
}
