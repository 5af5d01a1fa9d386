// Simple packers for each method, to test the decoders with. unar is the judge of these in turn.

export class Bits {
  bytes: number[] = [];
  count = 0;
  isHighFirst: boolean;

  constructor(order: "high" | "low") {
    this.isHighFirst = order === "high";
  }

  bit(value) {
    const at = this.count++;
    this.bytes[at >> 3] =
      (this.bytes[at >> 3] ?? 0) | (value << (this.isHighFirst ? 7 - (at % 8) : at % 8));
  }

  field(value, width) {
    for (let bit = 0; bit < width; bit++) {
      this.bit((value >> (this.isHighFirst ? width - 1 - bit : bit)) & 1);
    }
  }

  /** A prefix code, whose high bit always comes first. */
  code(value, width) {
    for (let bit = width - 1; bit >= 0; bit--) {
      this.bit((value >> bit) & 1);
    }
  }
}

export const word = (value) => [value & 0xff, (value >> 8) & 0xff];
export const long = (value) => [...word(value), ...word(value >>> 16)];

export function packRuns(data: Uint8Array): number[] {
  const packed = [];
  for (let at = 0; at < data.length;) {
    let run = 1;
    while (data[at] !== 0x90 && data[at + run] === data[at] && run < 255) {
      run++;
    }
    packed.push(data[at], ...(data[at] === 0x90 ? [0] : run > 1 ? [0x90, run] : []));
    at += run;
  }
  return packed;
}

export function squeeze(data: number[]): number[] {
  const symbols = [...data, 256];
  const weights = new Map([[0, 0]]);
  symbols.forEach((symbol) => weights.set(symbol, (weights.get(symbol) ?? 0) + 1));
  const trees = [...weights].map(([symbol, weight]) => ({ symbol, weight }));
  while (trees.length > 1) {
    const pair = trees.sort((one, other) => one.weight - other.weight).splice(0, 2);
    trees.push({ pair, weight: pair[0].weight + pair[1].weight });
  }
  const nodes = [];
  const codes = new Map();
  const enter = ({ symbol, pair }, path) => {
    if (!pair) {
      codes.set(symbol, path);
      return ~symbol;
    }
    const index = nodes.push([]) - 1;
    nodes[index] = pair.map((child, bit) => enter(child, [...path, bit]));
    return index;
  };
  enter(trees[0], []);
  const bits = new Bits("low");
  symbols.forEach((symbol) => codes.get(symbol).forEach((bit) => bits.bit(bit)));
  return [...word(nodes.length), ...nodes.flat().flatMap(word), ...bits.bytes];
}

const keyOf = (prefix, byte) => prefix * 256 + byte;

/** Gives `emit` the code of each longest known string, and the byte after it. */
function matchStrings(data, strings: Map<number, number>, emit, codeOfByte = (byte) => byte) {
  for (let at = 0; at < data.length;) {
    let code = codeOfByte(data[at++]);
    while (at < data.length && strings.has(keyOf(code, data[at]))) {
      code = strings.get(keyOf(code, data[at++]));
    }
    emit(code, data[at]);
  }
}

/** It clears its table a while after that has filled. */
export function compress(data, mostBits: number): number[] {
  const bits = new Bits("low");
  const strings = new Map();
  let [next, width, count] = [257, 9, 0];
  const put = (code) => (bits.field(code, width), count++);
  matchStrings(data, strings, (code, byte) => {
    put(code);
    if (next < 1 << mostBits) {
      strings.set(keyOf(code, byte), next);
    }
    if (next++ === 1 << width && width < mostBits) {
      width++;
    }
    if (next === (1 << mostBits) + 100) {
      put(256);
      while (count % 8 !== 0) {
        put(0);
      }
      strings.clear();
      [next, width] = [257, 9];
    }
  });
  return bits.bytes;
}

export function shrink(data): number[] {
  const bits = new Bits("low");
  const strings = new Map();
  let free = Array.from({ length: 8192 - 257 }, (_, at) => 8191 - at);
  let width = 9;
  const control = (action) => [256, action].forEach((code) => bits.field(code, width));
  matchStrings(data, strings, (code, byte) => {
    for (; code >= 1 << width; width++) {
      control(1);
    }
    bits.field(code, width);
    if (free.length === 0 && byte !== undefined) {
      control(2);
      const prefixes = new Set([...strings.keys()].map((key) => key >> 8));
      const leaves = [...strings].filter(([, leaf]) => !prefixes.has(leaf));
      leaves.forEach(([key]) => strings.delete(key));
      free = leaves.map(([, leaf]) => leaf).sort((one, other) => other - one);
    }
    strings.set(keyOf(code, byte), free.pop());
  });
  return bits.bytes;
}

export function crunchByHashing(data, method: "arc" | "quick" | "crunch"): number[] {
  const links = new Map(method === "crunch" ? [[0, 0]] : []);
  const placeOf = (prefix, byte) => {
    const sum = (prefix + byte) & 0xffff;
    let place = (method === "quick" ? sum * 15073 : Math.floor((sum | 0x800) ** 2 / 64)) % 4096;
    place = method === "crunch" && sum === 0xffff ? 0x800 : place;
    if (links.has(place)) {
      while (links.get(place)) {
        place = links.get(place);
      }
      const last = place;
      for (place = (last + 101) % 4096; links.has(place);) {
        place = (place + 1) % 4096;
      }
      links.set(last, place);
    }
    links.set(place, 0);
    return place;
  };
  const byteCodes = Array.from({ length: 256 }, (_, byte) => placeOf(0xffff, byte));
  const bits = new Bits("high");
  const strings = new Map();
  const emit = (code, byte) => {
    bits.field(code, 12);
    if (links.size < 4096 && byte !== undefined) {
      strings.set(keyOf(code, byte), placeOf(code, byte));
    }
  };
  matchStrings(data, strings, emit, (byte) => byteCodes[byte]);
  bits.field(0, method === "crunch" ? 12 : 0);
  return bits.bytes;
}

export function crunch(data): number[] {
  const places = [];
  const pathOf = function* (prefix, byte) {
    const step = ((((prefix >> 4) & 0xff) ^ byte) | ((prefix & 15) << 8)) + 1;
    for (let place = step; ; place = (place + step) % 5003) {
      yield place;
    }
  };
  const search = (prefix, byte, isWanted) => {
    for (const place of pathOf(prefix, byte)) {
      if (places[place] === undefined || isWanted(places[place])) {
        return place;
      }
    }
  };
  let next = 0;
  const add = (prefix, byte) => (places[search(prefix, byte, () => false)] = next++);
  while (next < 260) {
    add(...((next < 256 ? [0xffff, next] : [0x7fff, 0]) as [number, number]));
  }
  const bits = new Bits("high");
  const strings = new Map();
  const keys = [];
  const used = new Set();
  let [width, emitted] = [9, 0];
  let late;
  const put = (code) => {
    bits.field(code, width);
    // The unpacker's table is one string behind.
    if (260 + emitted++ >= (1 << width) - 1 && width < 12) {
      width++;
    }
  };
  const define = (code, prefix, byte) => {
    strings.delete(keys[code]);
    strings.set((keys[code] = keyOf(prefix, byte)), code);
  };
  matchStrings(data, strings, (code, byte) => {
    put(code);
    used.add(code);
    // A code is given out again only once the string after it has been written.
    const unused =
      late && places[search(late.code, late.byte, (old) => old >= 260 && !used.has(old))];
    if (unused !== undefined) {
      define(unused, late.code, late.byte);
    }
    if (next < 4096) {
      define(add(code, byte), code, byte);
    } else {
      late = { code, byte };
    }
  });
  put(256);
  return bits.bytes;
}

/** Bytes, and repeats of at least four. */
function tokensOf(data, window: number, longest: number) {
  const tokens = [];
  const lastSeen = new Map();
  for (let at = 0; at < data.length;) {
    const key = data.slice(at, at + 4).join();
    const distance = at - (lastSeen.get(key) ?? -Infinity);
    lastSeen.set(key, at);
    let length = 0;
    while (
      distance <= window &&
      length < longest &&
      at + length < data.length &&
      data[at + length] === data[at + length - distance]
    ) {
      length++;
    }
    tokens.push(length >= 4 ? { length, distance } : { byte: data[at] });
    at += length >= 4 ? length : 1;
  }
  return tokens;
}

export function reduce(data, factor: number): number[] {
  const mask = 0xff >> factor;
  const bytes = tokensOf(data, 256 << factor, mask + 258).flatMap(({ byte, length, distance }) => {
    if (byte !== undefined) {
      return byte === 0x90 ? [byte, 0] : [byte];
    }
    const first = (((distance - 1) >> 8) << (8 - factor)) | Math.min(length - 3, mask);
    return [0x90, first, ...(length - 3 >= mask ? [length - 3 - mask] : []), (distance - 1) & 0xff];
  });
  const followers = Array.from({ length: 256 }, () => new Set<number>());
  bytes.forEach((byte, at) => at % 3 === 0 && followers[bytes[at - 1] ?? 0].add(byte));
  const sets = followers.map((set) => [...set].slice(0, 32));
  const bits = new Bits("low");
  for (const set of sets.toReversed()) {
    bits.field(set.length, 6);
    set.forEach((byte) => bits.field(byte, 8));
  }
  bytes.forEach((byte, at) => {
    const set = sets[bytes[at - 1] ?? 0];
    const place = set.indexOf(byte);
    bits.field(Number(place < 0), Number(set.length > 0));
    bits.field(
      place < 0 ? byte : place,
      place < 0 ? 8 : Math.max(1, Math.ceil(Math.log2(set.length))),
    );
  });
  return bits.bytes;
}

/** Every code of a kind has the same length. `flags` is the ZIP entry's. */
export function implode(data, flags: number): number[] {
  const [lowBits, shortest] = [flags & 2 ? 7 : 6, flags & 4 ? 3 : 2];
  const flatCode = (width) => [
    2 ** width / 16 - 1,
    ...Array(2 ** width / 16).fill(0xf0 + width - 1),
  ];
  const bits = new Bits("low");
  for (const { byte, length, distance } of tokensOf(data, 64 << lowBits, 300)) {
    bits.bit(Number(byte !== undefined));
    if (byte === undefined) {
      bits.field(distance - 1, lowBits);
      bits.code(~((distance - 1) >> lowBits), 6);
      bits.code(~Math.min(length - shortest, 63), 6);
      bits.field(length - shortest - 63, length - shortest >= 63 ? 8 : 0);
    } else if (flags & 4) {
      bits.code(~byte, 8);
    } else {
      bits.field(byte, 8);
    }
  }
  return [...(flags & 4 ? flatCode(8) : []), ...flatCode(6), ...flatCode(6), ...bits.bytes];
}

/** As a tree of objects, where the decoder has arrays. `order` runs from the lightest to the root. */
class AdaptiveTree {
  leaves;
  order;

  constructor(symbols) {
    this.leaves = Array.from({ length: symbols }, () => ({ weight: 1 }));
    this.build([...this.leaves]);
  }

  build(order) {
    for (let at = 0; at + 1 < order.length; at += 2) {
      const parent = { weight: order[at].weight + order[at + 1].weight };
      order[at].parent = order[at + 1].parent = parent;
      order.splice(order.findLastIndex(({ weight }) => weight <= parent.weight) + 1, 0, parent);
    }
    order.forEach((node, place) => (node.place = place));
    this.order = order;
  }

  write(symbol, bits: Bits) {
    const path = [];
    for (let node = this.leaves[symbol]; node.parent; node = node.parent) {
      path.unshift(node.place % 2);
    }
    path.forEach((bit) => bits.bit(bit));
    if (this.order.at(-1).weight === 0x8000) {
      this.leaves.forEach((leaf) => (leaf.weight = (leaf.weight + 1) >> 1));
      this.build(this.leaves.toSorted((one, other) => one.place - other.place));
    }
    for (let node = this.leaves[symbol]; node; node = node.parent) {
      let other = node;
      while (this.order[other.place + 1]?.weight === node.weight) {
        other = this.order[other.place + 1];
      }
      [node.place, node.parent, other.place, other.parent] = [
        other.place,
        other.parent,
        node.place,
        node.parent,
      ];
      [node, other].forEach((moved) => (this.order[moved.place] = moved));
      node.weight++;
    }
  }
}

export function lzhuf(data, { lowBits = 6, hasEndMark = false } = {}): number[] {
  const widths = [1, 3, 8, 12, 24, 16].flatMap((codes, at) => Array(codes).fill(at + 3));
  const startOf = (high) => widths.slice(0, high).reduce((sum, width) => sum + (256 >> width), 0);
  const tree = new AdaptiveTree(hasEndMark ? 315 : 314);
  const bits = new Bits("high");
  for (const { byte, length, distance } of tokensOf(data, hasEndMark ? 1900 : 4000, 60)) {
    tree.write(byte ?? length + (hasEndMark ? 254 : 253), bits);
    if (byte === undefined) {
      const high = (distance - 1) >> lowBits;
      bits.code(startOf(high) >> (8 - widths[high]), widths[high]);
      bits.field(distance - 1, lowBits);
    }
  }
  if (hasEndMark) {
    tree.write(256, bits);
  }
  return bits.bytes;
}

/** In blocks of 1,000 symbols, whose codes are nearly flat. */
export function lhaBlocks(data, windowBits: number): number[] {
  const tokens = tokensOf(data, 1 << windowBits, 256);
  const bits = new Bits("high");
  const fields = (...pairs) => pairs.forEach(([value, width]) => bits.field(value, width));
  for (let start = 0; start < tokens.length; start += 1000) {
    const block = tokens.slice(start, start + 1000);
    // Of 510 symbols, the first two have 8 bits and the rest 9; those lengths have one bit each.
    fields([block.length, 16], [12, 5], [0, 9], [3, 2], [0, 12], [1, 3], [1, 3], [510, 9], [0, 2]);
    fields(...Array(508).fill([1, 1]));
    // Of the widths, the first few have 3 bits and the rest 4.
    const short = 15 - windowBits;
    fields([windowBits + 1, windowBits > 13 ? 5 : 4], ...Array(short).fill([3, 3]));
    fields(...Array(windowBits + 1 - short).fill([4, 3]));
    for (const { byte, length, distance } of block) {
      const symbol = byte ?? length + 253;
      fields(symbol < 2 ? [symbol, 8] : [symbol + 2, 9]);
      if (byte === undefined) {
        const width = 32 - Math.clz32(distance - 1);
        fields(width < short ? [width, 3] : [width + short, 4], [
          distance - 1,
          Math.max(width - 1, 0),
        ]);
      }
    }
  }
  return bits.bytes;
}
