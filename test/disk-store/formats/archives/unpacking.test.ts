import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { MAX_NESTING, unpack } from "#disk-store/formats/archives/index";
import { hex } from "../images/disks.ts";
import { arc, crlzh, crunched, lbr, lzh, mixture, padded, squeezed, zip } from "./archives.ts";
import { Bits } from "./packers.ts";

const [ONE, TWO, THREE] = [1, 2, 3].map((seed) => mixture(1280, seed));
const FILES = { "ONE.DAT": ONE, "TWO.DAT": TWO, "THREE.DAT": THREE };

function opened(archive, name = "given", options = { nested: true }) {
  const { files, losses } = unpack(name, archive, options);
  return {
    files: Object.fromEntries(files.map(({ path, data }) => [path, hex(data)])),
    notes: [...files.flatMap(({ warnings }) => warnings), ...losses.map(({ message }) => message)],
  };
}

function spoiled(archive: Uint8Array, at: number) {
  return archive.with(at, archive[at] ^ 0x10);
}

test("archives are opened within one another, or only the outermost", () => {
  const library = lbr({ "A.DZC": crunched("A.DOC", ONE), "B.AYM": crlzh("B.ASM", TWO) });
  const inner = { "X.LQR": squeezed("X.LBR", library), "Y.LZH": lzh({ "C.COM": THREE }) };
  const archive = zip({ "D/OLD.ARK": arc(inner) });
  expect(opened(archive)).toEqual({
    files: {
      "D/OLD.ARK/X.LBR/A.DOC": hex(ONE),
      "D/OLD.ARK/X.LBR/B.ASM": hex(TWO),
      "D/OLD.ARK/Y.LZH/C.COM": hex(THREE),
    },
    notes: [],
  });
  expect(opened(archive, "a", { nested: false }).files).toEqual({ "D/OLD.ARK": hex(arc(inner)) });
});

test.each([
  ["ARC", arc(FILES, 2)],
  ["LZH", lzh(FILES, "lh0")],
  ["ZIP", zip(FILES, 0)],
])("one bad member of %s is named, and the rest are given", (_, archive) => {
  expect(opened(spoiled(archive, 2000))).toEqual({
    files: { "ONE.DAT": hex(ONE), "THREE.DAT": hex(THREE) },
    notes: ["TWO.DAT fails its checksum."],
  });
});

test.each([
  ["a library", lbr(FILES)],
  ["ARC", arc(FILES, 2)],
  ["LZH", lzh(FILES, "lh0")],
])("%s that is cut short gives the files that are whole", (_, archive) => {
  const { files, notes } = opened(archive.subarray(0, 3000));
  expect([Object.keys(files), notes[0]]).toEqual([
    ["ONE.DAT", "TWO.DAT"],
    "THREE.DAT is truncated.",
  ]);
});

test("ARC goes on past a header that is lost, and says so", () => {
  expect(opened(spoiled(arc(FILES, 2), 29 + ONE.length))).toEqual({
    files: { "ONE.DAT": hex(ONE), "THREE.DAT": hex(THREE) },
    notes: [expect.stringContaining("one may be missing")],
  });
});

test("a packed member that cannot be opened is kept as it is", () => {
  const packed = spoiled(squeezed("A.DOC", ONE), 2);
  expect(opened(lbr({ "A.DQC": packed }))).toEqual({
    files: { "A.DQC": hex(packed) },
    notes: ["A.DQC was left packed. A.DOC fails its checksum."],
  });
});

test("files that are only named like archives stay as they are", () => {
  const files = { "SCREEN.ZIP": ONE, "B.LBR": TWO, "C.AQM": THREE };
  expect(opened(lbr(files))).toEqual({
    files: { "SCREEN.ZIP": hex(ONE), "B.LBR": hex(TWO), "C.AQM": hex(THREE) },
    notes: [],
  });
  expect(opened(ONE, "X.LBR").files).toEqual({ "X.LBR": hex(ONE) });
});

test("an ARC file behind a jump is opened, unless it is named as a program", () => {
  const archive = Uint8Array.of(0xc3, ...arc({ "ONE.DAT": ONE }));
  expect(Object.keys(opened(archive, "unarc.ark").files)).toEqual(["ONE.DAT"]);
  expect(Object.keys(opened(archive, "UNARC.COM").files)).toEqual(["UNARC.COM"]);
});

test.each([
  ["A.DOC[Release 2.1]", "A.DOC"],
  ["A.C  \x01\x87\x05\x21", "A.C"],
  ["README.   [note]", "README"],
  ["B:A.D\xcfC", "A.DOC"],
  ["CP/M.TXT", "CP-M.TXT"],
])("the name field %j gives %s", (field, name) => {
  expect(Object.keys(opened(crunched(field, ONE)).files)).toEqual([name]);
});

test("a ZIP or gzip file may be padded, and a ZIP may follow a program", () => {
  const plain = zipSync({ "é/one.dat": ONE, "__MACOSX/._one.dat": TWO });
  const expected = { files: { "é/one.dat": hex(ONE) }, notes: [] };
  expect(opened(padded(plain))).toEqual(expected);
  expect(opened(Buffer.concat([TWO, plain, new Uint8Array(1000)]), "a.zip")).toEqual(expected);
  expect(opened(padded(gzipSync(ONE)), "one.gz").files).toEqual({ one: hex(ONE) });
});

test("nesting has a limit, and what lies deeper is kept packed", () => {
  let archive = lbr({ "A.DAT": ONE });
  for (let depth = 0; depth < MAX_NESTING; depth++) {
    archive = lbr({ "A.LBR": archive });
  }
  const { files, notes } = opened(archive);
  expect([Object.values(files), notes]).toEqual([
    [hex(lbr({ "A.DAT": ONE }))],
    [`A.LBR was left packed: it lies within ${MAX_NESTING} archives.`],
  ]);
});

test("the limits on size and entries count across inner archives", () => {
  const bomb = gzipSync(new Uint8Array(600_000));
  const options = { nested: true, maxBytes: 1024 * 1024 };
  expect(() => opened(lbr({ A: bomb, B: bomb }), "a", options)).toThrow("the limit is 1 MB");
  const many = lbr(
    Object.fromEntries(Array.from({ length: 2100 }, (_, n) => [n, ONE.subarray(0, 0)])),
  );
  expect(() => opened(lbr({ A: many, B: many }))).toThrow("too many entries");
});

test("a file that only clears its table, over and over, is refused", () => {
  const bits = new Bits("high");
  [...Array(1000).fill(257), 256].forEach((code) => bits.field(code, 9));
  const file = Uint8Array.of(0x76, 0xfe, 0x41, 0, 0x20, 0x20, 0, 5, ...bits.bytes, 0, 0);
  expect(() => opened(file)).toThrow("A is damaged");
});
