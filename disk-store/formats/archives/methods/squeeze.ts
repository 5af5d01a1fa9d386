// Richard Greenlaw's squeezing: a count of nodes, a Huffman tree, and then the codes.
// A node is two signed words, for a 0 bit and a 1 bit: another node, or a value's complement.
import { failAsDamaged, LowBitsFirst, type ByteReader, type Sink } from "./streams.ts";

const END = 256;
const MAX_NODES = 257;

export function unsqueeze(input: ByteReader, output: Sink): void {
  const nodes = input.word();
  if (nodes > MAX_NODES) {
    failAsDamaged();
  }
  const branches = Int16Array.from({ length: 2 * nodes }, () => input.word());
  const bits = new LowBitsFirst(input);
  // An empty file has no tree.
  while (nodes > 0) {
    let node = 0;
    while (node >= 0) {
      node = branches[2 * node + bits.read(1)] ?? failAsDamaged();
    }
    if (~node === END) {
      return;
    }
    output.put(~node);
  }
}
