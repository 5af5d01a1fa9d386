import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RefusedError } from "#disk-store/formats/errors";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import { withNewFile } from "#disk-store/formats/microdoz/changes";
import { compact } from "#disk-store/formats/microdoz/compaction";
import {
  findEntry,
  freeAddress,
  listEntries,
  readEntry,
  shareSectors,
  withEntry,
  withoutEntry,
} from "#disk-store/formats/microdoz/directory";
import { readWholeFile, writeWholeFile } from "#disk-store/formats/microdoz/files";
import { mergeEdits } from "#disk-store/formats/microdoz/merge";
import { decodeNameList, encodeNameList } from "#disk-store/formats/microdoz/name-list";
import { padToSectors } from "#disk-store/formats/volume";
import { runNow } from "#task";

const blankVolume = (sectors: number) =>
  new MemoryVolume(new Uint8Array(sectors * 512).fill(0x20), 1);
const directoryOf = (volume: MemoryVolume) => runNow(volume.readDirectory()).bytes;
const namesIn = (directory: Uint8Array) =>
  listEntries(directory)
    .map((entry) => entry.name)
    .sort();

function create(directory: Uint8Array, name: string, blocks = 2, address?: number) {
  return withNewFile(blankVolume(64), directory, {
    name,
    blocks,
    address,
    type: 0,
    attribute: 0,
    doubleDensity: true,
  });
}

test("an entry survives being written and read", () => {
  const word = fc.nat(0xffff);
  const entries = fc.record({
    slot: fc.nat(31),
    name: fc.stringMatching(/^[A-Z0-9&-]{1,8}$/),
    readOnly: fc.boolean(),
    system: fc.boolean(),
    attribute: fc.nat(63),
    address: word,
    sectors: word,
    doubleDensity: fc.boolean(),
    type: fc.nat(63),
    detail: word,
  });
  const blank = directoryOf(blankVolume(1));
  fc.assert(
    fc.property(
      entries,
      (entry) => void expect(readEntry(withEntry(blank, entry), entry.slot)).toEqual({ ...entry }),
    ),
  );
});

describe("merging a program's edit", () => {
  const base = ["A", "B"].reduce(
    (directory, name) => create(directory, name),
    directoryOf(blankVolume(1)),
  );
  const entry = (name: string) => findEntry(base, name)!;
  const EDITS = {
    "create X": create(base, "X"),
    "create Y": create(base, "Y"),
    "create Z far off": create(base, "Z", 2, 50),
    "delete A": withoutEntry(base, entry("A")),
    "rename A to X": withEntry(base, { ...entry("A"), name: "X" }),
    "protect A": withEntry(base, { ...entry("A"), readOnly: true }),
    "type A": withEntry(base, { ...entry("A"), type: 2 }),
    "grow B": withEntry(base, { ...entry("B"), sectors: 5 }),
  };

  test.each([
    ["create X", "create Z far off", "A B X Z"],
    ["create X", "delete A", "B X"],
    ["grow B", "rename A to X", "B X"],
    ["create X", "create Y", undefined],
    ["create X", "grow B", undefined],
    ["grow B", "create X", undefined],
    ["create X", "rename A to X", undefined],
    ["type A", "delete A", undefined],
    ["delete A", "rename A to X", undefined],
  ])("%s, while another slave does %s", (own, other, names) => {
    const merge = () => namesIn(mergeEdits(base, EDITS[own], EDITS[other])).join(" ");
    if (names) {
      expect(merge()).toBe(names);
    } else {
      expect(merge).toThrow(RefusedError);
    }
  });

  test("keeps both of two changes to one entry", () => {
    expect(findEntry(mergeEdits(base, EDITS["type A"], EDITS["protect A"]), "A")).toMatchObject({
      type: 2,
      readOnly: true,
    });
  });
});

describe("compaction", () => {
  const layouts = fc.array(fc.record({ sectors: fc.nat(6), isDeleted: fc.boolean() }), {
    maxLength: 8,
  });

  function laidOut(layout: { sectors: number; isDeleted: boolean }[], spareSectors: number) {
    const volume = blankVolume(
      layout.reduce((sum, { sectors }) => sum + sectors, 1 + spareSectors),
    );
    const files = layout.map(({ sectors }, index) => {
      const data = new Uint8Array(sectors * 512).map((_, position) => index * 16 + (position >> 9));
      return { name: `F${index}`, type: 0, detail: 0, data };
    });
    const entries = files.map((file) => runNow(writeWholeFile(volume, file)));
    for (const entry of entries.filter((_, index) => layout[index].isDeleted)) {
      runNow(volume.write(0, withoutEntry(directoryOf(volume), entry)));
    }
    return { volume, kept: files.filter((_, index) => !layout[index].isDeleted) };
  }

  function damagedNames(volume: MemoryVolume, files: { name: string; data: Uint8Array }[]) {
    const isWhole = ({ name, data }) =>
      Buffer.compare(runNow(readWholeFile(volume, name))!.data, data) === 0;
    return files.filter((file) => !isWhole(file)).map((file) => file.name);
  }

  const rules = (isBold: boolean, fixedName = "") => ({
    isFixed: ({ name }) => name === fixedName,
    *mayMoveInPlace() {
      return isBold;
    },
  });

  test("leaves every file whole, and no gap", () => {
    fc.assert(
      fc.property(layouts, fc.nat(6), (layout, spareSectors) => {
        const { volume, kept } = laidOut(layout, spareSectors);
        runNow(compact(volume, rules(true)));
        expect(damagedNames(volume, kept)).toEqual([]);
        expect(freeAddress(directoryOf(volume), 1)).toBe(
          kept.reduce((sum, { data }) => sum + data.length / 512, 1),
        );
      }),
    );
  });

  test("has every file whole after each write, so that a reset loses nothing", () => {
    fc.assert(
      fc.property(layouts, fc.nat(6), (layout, spareSectors) => {
        const { volume, kept } = laidOut(layout, spareSectors);
        const write = volume.write.bind(volume);
        volume.write = function* (address, data) {
          yield* write(address, data);
          expect(damagedNames(volume, kept)).toEqual([]);
        };
        runNow(compact(volume, rules(false)));
      }),
    );
  });

  test("spares a file that the master adds meanwhile", () => {
    const { volume, kept } = laidOut(
      [
        { sectors: 1, isDeleted: true },
        { sectors: 4, isDeleted: false },
      ],
      12,
    );
    const late = { name: "LATE", type: 0, detail: 0, data: new Uint8Array(1024).fill(99) };
    const read = volume.read.bind(volume);
    volume.read = function* (address, count) {
      if (address > 0) {
        volume.read = read;
        yield* writeWholeFile(volume, late);
      }
      return yield* read(address, count);
    };
    runNow(compact(volume, rules(false)));
    expect(damagedNames(volume, [...kept, late])).toEqual([]);
  });

  test("leaves fixed files, and files that share sectors, where they are", () => {
    const volume = blankVolume(64);
    const places = [
      ["FIXED", 10],
      ["WHOLE", 20],
      ["PART", 21],
      ["LOOSE", 30],
    ] as const;
    runNow(
      volume.write(
        0,
        places.reduce(
          (directory, [name, address]) => create(directory, name, 4, address),
          directoryOf(volume),
        ),
      ),
    );
    runNow(compact(volume, rules(true, "FIXED")));
    const entries = listEntries(directoryOf(volume));
    expect(entries.map((entry) => entry.address)).toEqual([10, 20, 21, 23]);
    expect(shareSectors(entries[1], entries[2])).toBe(true);
  });
});

test.each([
  ["a baZic data file", encodeNameList(["ONE", "TWO&"])],
  ["LF text", Buffer.from("ONE\nTWO&")],
  ["CR LF text with a mark, blank lines and spaces", Buffer.from("\ufeffONE \r\n\r\nTWO&\r\n")],
  ["UTF-16", Buffer.from("\ufeffONE\r\nTWO&\r\n", "utf16le")],
  ["CP/M text", Buffer.from("ONE\r\nTWO&\r\n\x1aJUNK")],
])("a file of names may be %s", (_, data) => {
  expect(decodeNameList(padToSectors(data, 0))).toEqual(["ONE", "TWO&"]);
});
