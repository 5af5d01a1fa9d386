import { describe, expect, it } from "vitest";
import { multidosFormat as format } from "#disk-store/formats/multidos/format";
import { Disk, passwordHash } from "#disk-store/formats/multidos/index";
import { runNow } from "#task";
import { blankVolume, pattern } from "./volumes.ts";

const latin1 = (text) => new Uint8Array(Buffer.from(text, "latin1"));
const put = (volume, name, data, options = {}) =>
  runNow(format.importFile(volume, name, data, { replace: true, ...options }));
const get = (volume, name) => runNow(format.exportFile(volume, name));

describe("host files", () => {
  it.each([
    ["game.cmd", "GAME/CMD"],
    ["game/cmd", "GAME/CMD"],
    ["folder/super-star-trek.bas", "SUPERSTA/BAS"],
    ["3dplot.bas", "X3DPLOT/BAS"],
    ["Résumé", "RESUME"],
  ])("names %s %s", (hostName, name) => {
    expect(format.nameFor(hostName)).toBe(name);
  });

  it("never gives the host a path", () => {
    expect(format.hostNameFor({ name: "../.." })).toBe("__.__");
  });

  it.each([
    ["LF", Buffer.from("10 A\n20 B\n")],
    ["CR LF", Buffer.from("10 A\r\n20 B\r\n")],
    ["CR", Buffer.from("10 A\r20 B\r")],
    ["a byte-order mark", Buffer.from("\ufeff10 A\r\n20 B\r\n")],
    ["UTF-16", Buffer.from("\ufeff10 A\r\n20 B\r\n", "utf16le")],
    ["Control-Z", Buffer.from("10 A\r\n20 B\r\n\x1a\x1a")],
  ])("gives text with %s the same CR line ends", (_, data) => {
    const volume = blankVolume();
    put(volume, "a.bas", data);
    expect(get(volume, "A/BAS")).toEqual(latin1("10 A\r20 B\r"));
    expect(format.hostTextOf(get(volume, "a.bas"))).toBe("10 A\n20 B\n");
  });

  it.each([
    ["TOKENS.BAS", '\xff\x0a\x6a\x0a\x00\xb2"\n"\x00\x00\x00'],
    ["GRAPHICS.BAS", '10 PRINT "\x8c\xbf":\n  GOTO 10\r'],
    ["LIKETEXT.CMD", "AB\nCD\n"],
    ["EMPTY", ""],
  ])("leaves %s as it is", (name, text) => {
    const volume = blankVolume();
    put(volume, name, latin1(text));
    expect(get(volume, name)).toEqual(latin1(text));
  });
});

it("gives a tokenised program's listing as its text", () => {
  expect(format.hostTextOf(latin1('\xff\x0a\x6a\x0a\x00\xb2"A"\x00\x00\x00'))).toBe(
    '10 PRINT"A"\n',
  );
});

describe("upkeep", () => {
  it("refuses, and changes nothing", () => {
    const volume = blankVolume(128);
    const disk = new Disk(volume);
    runNow(disk.writeFile("LOCKED", pattern(5), { level: 5, updateHash: passwordHash("X") }));
    const before = volume.bytes.slice();
    expect(() => put(volume, "BIG", pattern(60000))).toThrow("BIG needs 60K, and 51K is free.");
    expect(() => put(volume, "locked", pattern(1))).toThrow("read-only");
    expect(() => put(volume, "locked", pattern(1), { replace: false })).toThrow("exists already");
    expect(() => put(volume, "dir.sys", pattern(1))).toThrow("DIR/SYS");
    expect(() => runNow(format.upkeep.deleteFile(volume, { name: "LOCKED" }))).toThrow("read-only");
    expect(() => get(volume, "BOOT/SYS")).toThrow("There is no file");
    expect(Buffer.compare(volume.bytes, before)).toBe(0);
  });

  it("keeps the label and every attribute on the largest segment", () => {
    const volume = blankVolume();
    const disk = new Disk(volume);
    const attributes = { isInvisible: true, recordLength: 80, accessHash: 7, level: 6 };
    runNow(disk.format({ name: "GAMES", auto: "DIR" }));
    runNow(disk.writeFile("A", pattern(99_999), attributes));
    const grown = runNow(format.upkeep.resized(volume, 0xffff));
    const directory = runNow(new Disk(grown).directory());
    expect(directory.label).toMatchObject({ name: "GAMES", auto: "DIR" });
    expect(directory.find("A")).toMatchObject(attributes);
    expect(Buffer.compare(get(grown, "A"), pattern(99_999))).toBe(0);
    expect(runNow(format.upkeep.check(grown))).toEqual({ problems: [], notes: [] });
  });

  it("names the files that are damaged", () => {
    const volume = blankVolume();
    put(volume, "A", pattern(2000));
    put(volume, "B", pattern(2000));
    const [first, second] = [512 + 64, 512 + 96];
    volume.bytes.copyWithin(second + 22, first + 22, first + 24);
    volume.bytes[first + 21] = 1;
    const { problems, notes } = runNow(format.upkeep.check(volume));
    expect(problems).toEqual(["A is longer than its granules.", "A and B share a granule."]);
    expect(notes).toHaveLength(1);
    expect(() => get(volume, "A")).toThrow("A is damaged");
  });
});
