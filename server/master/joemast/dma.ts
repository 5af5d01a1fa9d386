// The DMA controller's registers. The FIFO, the disk controller and the printer ports all use them.
import { JoemastFault } from "../processor/fault.ts";
import type { Processor } from "../processor/processor.ts";

export const DmaPort = { address: 0x10, count: 0x12, order: 0x14 } as const;

/** The address at which JOEMAST has aimed it, for a move of so many bytes. */
export function dmaStart({ ports, memory }: Processor, count: number): number {
  const address = ports.word(DmaPort.address);
  if (address + count > memory.length) {
    throw new JoemastFault("ran the DMA controller past the end of memory");
  }
  return address;
}

export function dmaBytes(
  processor: Processor,
  count = processor.ports.word(DmaPort.count),
): Uint8Array {
  const start = dmaStart(processor, count);
  return processor.memory.subarray(start, start + count);
}
