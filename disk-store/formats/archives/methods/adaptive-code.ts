// The Huffman code of Haruyasu Yoshizaki's LZHUF, which changes with every symbol.
//
// Nodes are kept in order of weight, with the root last. A node's content is the place of its two
// children, which lie side by side, or else a symbol's complement.
import type { SymbolReader } from "./prefix-code.ts";
import type { BitReader } from "./streams.ts";

/** When the root weighs this much, every weight is halved. */
const MAX_WEIGHT = 0x8000;

interface TreeNode {
  weight: number;
  content: number;
}

export class AdaptiveCode implements SymbolReader {
  readonly #root: number;
  readonly #weights: Uint16Array;
  readonly #contents: Int16Array;
  readonly #parents: Uint16Array;
  readonly #leaves: Uint16Array;

  constructor(symbols: number) {
    const nodes = 2 * symbols - 1;
    this.#root = nodes - 1;
    this.#weights = new Uint16Array(nodes);
    this.#contents = new Int16Array(nodes);
    this.#parents = new Uint16Array(nodes);
    this.#leaves = new Uint16Array(symbols);
    this.#build(Array.from({ length: symbols }, (_, symbol) => ({ weight: 1, content: ~symbol })));
  }

  read(bits: BitReader): number {
    let content = this.#contentAt(this.#root);
    while (content >= 0) {
      content = this.#contentAt(content + bits.read(1));
    }
    this.count(~content);
    return ~content;
  }

  /** Adapts the code to one more use of a symbol. */
  count(symbol: number): void {
    if (this.#weightAt(this.#root) === MAX_WEIGHT) {
      this.#halve();
    }
    let place = this.#leaves[symbol] ?? 0;
    for (; place !== this.#root; place = this.#parents[place] ?? this.#root) {
      place = this.#moveAheadOfEquals(place);
      this.#weights[place] = this.#weightAt(place) + 1;
    }
    this.#weights[place] = this.#weightAt(place) + 1;
  }

  #weightAt(place: number): number {
    return this.#weights[place] ?? 0;
  }

  #contentAt(place: number): number {
    return this.#contents[place] ?? 0;
  }

  #moveAheadOfEquals(place: number): number {
    let last = place;
    while (this.#weightAt(last + 1) === this.#weightAt(place)) {
      last++;
    }
    if (last !== place) {
      const content = this.#contentAt(place);
      this.#settle(place, this.#contentAt(last));
      this.#settle(last, content);
    }
    return last;
  }

  #settle(place: number, content: number): void {
    this.#contents[place] = content;
    if (content < 0) {
      this.#leaves[~content] = place;
    } else {
      this.#parents[content] = place;
      this.#parents[content + 1] = place;
    }
  }

  #halve(): void {
    const nodes = Array.from(this.#contents, (content, place) => ({
      weight: Math.ceil(this.#weightAt(place) / 2),
      content,
    }));
    this.#build(nodes.filter(({ content }) => content < 0));
  }

  /** `nodes` starts as the leaves, lightest first. A parent goes after all that weigh no more. */
  #build(nodes: TreeNode[]): void {
    for (let child = 0; child < this.#root; child += 2) {
      const weight = (nodes[child]?.weight ?? 0) + (nodes[child + 1]?.weight ?? 0);
      const place = nodes.findLastIndex((node) => node.weight <= weight) + 1;
      nodes.splice(place, 0, { weight, content: child });
    }
    nodes.forEach(({ weight, content }, place) => {
      this.#weights[place] = weight;
      this.#settle(place, content);
    });
  }
}
