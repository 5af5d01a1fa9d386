// Archives of each kind, made of files that are given by name.
import { crc32, deflateRawSync, gzipSync } from "node:zlib";
import { crc16, sumOfBytes, xmodemCrc } from "#disk-store/formats/archives/checksums";
import * as pack from "./packers.ts";
import { long, word } from "./packers.ts";

type Files = Record<string, Uint8Array>;

const bytesOf = (text) => [...Buffer.from(text, "latin1")];

/** As a CP/M disk leaves it. */
export function padded(bytes: ArrayLike<number>) {
  const whole = new Uint8Array(Math.ceil(bytes.length / 128) * 128).fill(0x1a);
  whole.set(bytes);
  return whole;
}

/** Words, runs and noise, so that every kind of code is needed. */
export function mixture(length: number, seed = 1) {
  let state = seed;
  const draw = (limit) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) % 65521) % limit;
  const bytes = [];
  while (bytes.length < length) {
    const start = draw(bytes.length + 1);
    const pieces = [
      bytes.slice(start, start + draw(40)),
      bytes.slice(-1 - draw(200)).slice(0, draw(20)),
      Array(draw(8) === 0 ? draw(400) : 1).fill(draw(2) ? 0x90 : draw(256)),
      Array.from({ length: draw(60) }, () => draw(draw(2) ? 256 : 8)),
    ];
    bytes.push(...pieces[draw(pieces.length)]);
  }
  return Uint8Array.from(bytes.slice(0, length));
}

export function lbr(files: Files) {
  const entries = Object.entries(files);
  const records = Math.ceil((entries.length + 1) / 4);
  const directory = new Uint8Array(records * 128).fill(0xff);
  const enter = (index, name, start, length, crc, padding) => {
    const [base, type = ""] = name.split(".");
    const fields = [...word(start), ...word(length), ...word(crc), ...Array(8).fill(0), padding];
    directory.fill(0, index * 32, index * 32 + 32);
    directory.set([...bytesOf(base.padEnd(8) + type.padEnd(3)), ...fields], index * 32 + 1);
  };
  enter(0, "", 0, records, 0, 0);
  let start = records;
  const members = entries.map(([name, data], index) => {
    const whole = padded(data);
    enter(index + 1, name, start, whole.length / 128, xmodemCrc(whole), whole.length - data.length);
    start += whole.length / 128;
    return whole;
  });
  return new Uint8Array(Buffer.concat([directory, ...members]));
}

const ARC_METHODS = {
  1: (data) => data,
  2: (data) => data,
  3: pack.packRuns,
  4: (data) => pack.squeeze(pack.packRuns(data)),
  5: (data) => pack.crunchByHashing(data, "arc"),
  6: (data) => pack.crunchByHashing(pack.packRuns(data), "arc"),
  7: (data) => pack.crunchByHashing(pack.packRuns(data), "quick"),
  8: (data) => [12, ...pack.compress(pack.packRuns(data), 12)],
  9: (data) => pack.compress(data, 13),
};

export function arc(files: Files, method = 8) {
  const members = Object.entries(files).flatMap(([name, data]) => {
    const packed = ARC_METHODS[method](data);
    const header = [0x1a, method, ...bytesOf(name.padEnd(13, "\0")), ...long(packed.length)];
    const size = method === 1 ? [] : long(data.length);
    return [...header, ...long(0x21), ...word(crc16(data)), ...size, ...packed];
  });
  return padded([...members, 0x1a, 0]);
}

const LZH_METHODS = {
  lh0: (data) => data,
  lh1: (data) => pack.lzhuf(data),
  lh5: (data) => pack.lhaBlocks(data, 13),
  lh6: (data) => pack.lhaBlocks(data, 15),
};

export function lzh(files: Files, method = "lh1", level = 0) {
  const members = Object.entries(files).flatMap(([name, data]) => {
    const packed = LZH_METHODS[method](data);
    const nameExtension = [...word(name.length + 3), 1, ...bytesOf(name), ...word(0)];
    const packedSize = packed.length + (level === 1 ? name.length + 3 : 0);
    const sizes = [...long(packedSize), ...long(data.length)];
    const common = [...bytesOf(`-${method}-`), ...sizes, ...long(0x210000), 0x20, level];
    const crc = word(crc16(data));
    if (level === 2) {
      const rest = [...common, ...crc, 0x4d, ...nameExtension];
      return [...word(rest.length + 2), ...rest, ...packed];
    }
    const header =
      level === 0
        ? [...common, name.length, ...bytesOf(name), ...crc]
        : [...common, 0, ...crc, 0x4d, ...nameExtension.splice(0, 2)];
    const checksum = sumOfBytes(Uint8Array.from(header)) & 0xff;
    return [header.length, checksum, ...header, ...(level ? nameExtension : []), ...packed];
  });
  return padded([...members, 0]);
}

function packForZip(data, method, flags) {
  if (method >= 2 && method <= 5) {
    return pack.reduce(data, method - 1);
  }
  const packers = { 0: (same) => same, 1: pack.shrink, 6: pack.implode };
  return method === 8 ? deflateRawSync(data) : packers[method](data, flags);
}

export function zip(files: Files, method = 6, flags = 0) {
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [name, data] of Object.entries(files)) {
    const packed = packForZip(data, method, flags);
    const common = [
      ...[10, flags, method, 0, 0x21].flatMap(word),
      ...[crc32(data), packed.length, data.length, name.length].flatMap(long),
    ];
    const local = [...bytesOf("PK\x03\x04"), ...common, ...bytesOf(name), ...packed];
    directory.push(...bytesOf("PK\x01\x02"), 10, 0, ...common, ...Array(10).fill(0));
    directory.push(...long(offset), ...bytesOf(name));
    parts.push(local);
    offset += local.length;
  }
  const counts = [0, 0, parts.length, parts.length].flatMap(word);
  const end = [
    ...bytesOf("PK\x05\x06"),
    ...counts,
    ...long(directory.length),
    ...long(offset),
    0,
    0,
  ];
  return padded([...parts.flat(), ...directory, ...end]);
}

export function squeezed(name: string, data: Uint8Array) {
  const header = [0x76, 0xff, ...word(sumOfBytes(data)), ...bytesOf(name), 0];
  return padded([...header, ...pack.squeeze(pack.packRuns(data))]);
}

function versioned(mark, name, data, version, packed) {
  const header = [0x76, mark, ...bytesOf(name), 0, version << 4, version << 4, 0, 5];
  return padded([...header, ...packed, ...word(sumOfBytes(data))]);
}

export function crunched(name: string, data: Uint8Array, version = 2) {
  const runs = pack.packRuns(data);
  const packed = version === 1 ? pack.crunchByHashing(runs, "crunch") : pack.crunch(runs);
  return versioned(0xfe, name, data, version, packed);
}

export function crlzh(name: string, data: Uint8Array, version = 2) {
  const packed = pack.lzhuf(data, { lowBits: version === 1 ? 6 : 5, hasEndMark: true });
  return versioned(0xfd, name, data, version, packed);
}

/** With every byte coded as a run, or squeezed by a code of eight bits. */
export function commodoreArc(files: Files, method: "packed" | "squeezed") {
  const members = Object.entries(files).flatMap(([name, data]) => {
    const bits = new pack.Bits("low");
    for (let byte = 0; byte < 256; byte++) {
      bits.field(8, 5);
      bits.field(byte ^ 0x55, 8);
    }
    data.forEach((byte) => bits.field(byte ^ 0x55, 8));
    const runs = [0xfe, ...[...data].flatMap((byte) => (byte % 2 ? [byte] : [0xfe, 1, byte]))];
    const rest = [
      0x53,
      name.length,
      ...bytesOf(name),
      254,
      0x21,
      0,
      ...(method === "packed" ? runs : bits.bytes),
    ];
    const sum = data.reduce((total, byte, at) => total + (byte ^ ((at + 1) & 0xff)), 0);
    const blocks = Math.ceil((9 + rest.length) / 254);
    const header = [2, method === "packed" ? 1 : 2, ...word(sum), ...long(data.length).slice(0, 3)];
    return [...header, ...word(blocks), ...rest, ...Array(blocks * 254 - 9 - rest.length).fill(0)];
  });
  return Uint8Array.from(members);
}

/** For each method: a name for the archive, and how to make it of one file, named A.DAT. */
export const METHODS: [title: string, name: string, make: (data: Uint8Array) => Uint8Array][] = [
  ["a library", "A.LBR", (data) => lbr({ "A.DAT": data })],
  ["squeezed", "A.DQT", (data) => squeezed("A.DAT", data)],
  ["gzip", "A.DAT.gz", (data) => gzipSync(data)],
];
const addMethod = (title, name, make, ...options) =>
  METHODS.push([`${title} ${options.join()}`, name, (data) => make({ "A.DAT": data }, ...options)]);
for (const version of [1, 2]) {
  METHODS.push([`CRUNCH ${version}`, "A.DZT", (data) => crunched("A.DAT", data, version)]);
  METHODS.push([`CRLZH ${version}`, "A.DYT", (data) => crlzh("A.DAT", data, version)]);
}
Object.keys(ARC_METHODS).forEach((method) => addMethod("ARC", "A.ARC", arc, Number(method)));
Object.keys(LZH_METHODS).forEach((method, at) => addMethod("LZH", "A.LZH", lzh, method, at % 3));
[0, 1, 2, 3, 4, 5, 8].forEach((method) => addMethod("ZIP", "A.ZIP", zip, method));
[0, 2, 4, 6].forEach((flags) => addMethod("ZIP", "A.ZIP", zip, 6, flags));
["packed", "squeezed"].forEach((method) => addMethod("Commodore", "A.ARC", commodoreArc, method));
