import { describe, expect, test } from "vitest";
import { Call } from "#slave-client/servants/cpm/bdos/calls";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { DMA, FCB, startCaller } from "./cpm-terminal.ts";

const LINE = 0x400;
const text = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");

test("every call answers with A = L and B = H, and one that 2.2 lacks with 0", async () => {
  const { bdos } = await startCaller();
  expect(await bdos(Call.version)).toMatchObject({ a: 0x22, b: 0, hl: 0x22 });
  const { a, b, hl } = await bdos(Call.diskParameters);
  expect([a, b]).toEqual([hl & 0xff, hl >> 8]);
  for (const call of [38, 39, 45, 48, 102, 108, 255]) {
    expect(await bdos(call, 0x1234)).toEqual({ a: 0, b: 0, hl: 0, shown: "" });
  }
});

describe("the console", () => {
  test("call 1 echoes all but control keys, and calls 3 and 6 do not echo", async () => {
    const { bdos } = await startCaller();
    expect(await bdos(Call.consoleInput, 0, "a")).toMatchObject({ a: 0x61, shown: "a" });
    expect(await bdos(Call.consoleInput, 0, "\x03")).toMatchObject({ a: 3, shown: "" });
    expect(await bdos(Call.readerInput, 0, "b")).toMatchObject({ a: 0x62, shown: "" });
    expect(await bdos(Call.directConsole, 0xff, "c")).toMatchObject({ a: 0x63, shown: "" });
    expect((await bdos(Call.directConsole, 0xff)).a).toBe(0);
    expect((await bdos(Call.consoleStatus)).a).toBe(0);
  });

  test("tabs are expanded, except by call 6", async () => {
    const { bdos, memory } = await startCaller();
    memory.write(LINE, Buffer.from("ab\tc\r\n\td$e"));
    expect((await bdos(Call.printString, LINE)).shown).toBe("ab      c\r\n        d");
    expect((await bdos(Call.directConsole, 9)).shown).toBe("\t");
  });

  test.each([
    ["plain\r", "plain", "plain\r"],
    ["ab\bc\n", "ac", "ab\b \bc\r"],
    ["\x7fa\x01\x7f\r", "a", "a^A\b \b\b \b\r"],
    ["ab\x18c\r", "c", "ab\b \b\b \bc\r"],
    ["ab\x15c\r", "c", "ab#\r\nc\r"],
    ["ab\x12\r", "ab", "ab#\r\nab\r"],
    ["a\x05b\x03\r", "ab\x03", "a\r\nb^C\r"],
    ["12345678", "12345678", "12345678\r"],
  ])("call 10 reads %j", async (keys, line, shown) => {
    const { bdos, memory } = await startCaller();
    memory.write(LINE, [8]);
    expect((await bdos(Call.readLine, LINE, keys)).shown).toBe(shown);
    expect(text(memory.read(LINE + 2, memory.readByte(LINE + 1)))).toBe(line);
  });

  test("Control-S holds output until the next key, and Control-C then ends the program", async () => {
    const { bdos, terminal } = await startCaller();
    expect((await bdos(Call.consoleOutput, 0x41, "\x13")).shown).toBe("");
    expect(await terminal.press("q")).toBe("A");
    expect((await bdos(Call.consoleOutput, 0x41, "\x13\x03")).shown).toBe("\r\nA>");
  });
});

describe("file control blocks", () => {
  const BIG = { "BIG.DAT": pattern(300 * 128) };

  test("an open fills RC, and a copy of the FCB goes on reading", async () => {
    const { bdos, name, fcb, memory } = await startCaller({ "X.DAT": pattern(3 * 128) });
    expect((await bdos(Call.open, name("X.D?T"))).a).toBe(0);
    expect(fcb()).toMatchObject({ drive: 0, fileName: "X.DAT", recordCount: 3 });
    await bdos(Call.readSequential, FCB);
    memory.write(LINE, fcb().bytes);
    memory.fill(FCB, 36, 0);
    expect((await bdos(Call.readSequential, LINE)).a).toBe(0);
    expect(Buffer.from(memory.read(DMA, 128))).toEqual(pattern(256).subarray(128));
    expect((await bdos(Call.close, LINE)).a).toBe(0);
  });

  test("an FCB of 33 bytes may have its buffer right after it", async () => {
    const { bdos, name, memory } = await startCaller(BIG);
    await bdos(Call.open, name("BIG.DAT"));
    await bdos(Call.setDma, FCB + 33);
    await bdos(Call.readSequential, FCB);
    expect(Buffer.from(memory.read(FCB + 33, 128))).toEqual(pattern(128));
  });

  test("a random call sets EX, S2 and CR, and the next sequential one uses the same record", async () => {
    const { bdos, name, fcb, memory, disk } = await startCaller();
    await bdos(Call.make, name("R.DAT"));
    memory.writeWord(FCB + 33, 4096 + 3 * 128 + 5);
    expect((await bdos(Call.writeRandom, FCB)).a).toBe(0);
    expect([12, 14, 32].map((at) => fcb().byteAt(at))).toEqual([3, 1, 5]);
    memory.fill(DMA, 128, 0x55);
    await bdos(Call.writeSequential, FCB);
    await bdos(Call.setRandomRecord, FCB);
    expect(fcb().randomRecord).toBe(4486);
    await bdos(Call.close, FCB);
    expect(disk.bytes("R.DAT").subarray(4485 * 128)).toEqual(Buffer.alloc(128, 0x55));
  });

  test("a read past the end says how far, and never grows the file", async () => {
    const { bdos, name, fcb, memory } = await startCaller(BIG);
    await bdos(Call.open, name("BIG.DAT"));
    for (const [record, code] of [
      [300, 1],
      [60000, 4],
      [60001, 4],
      [65536, 6],
      [299, 0],
    ] as const) {
      memory.write(FCB + 33, [record, record >> 8, record >> 16]);
      expect((await bdos(Call.readRandom, FCB)).a).toBe(code);
    }
    await bdos(Call.close, FCB);
    await bdos(Call.fileSize, FCB);
    expect(fcb().randomRecord).toBe(300);
  });

  test("a file reaches 8 MB", async () => {
    const { bdos, name, fcb, memory } = await startCaller();
    await bdos(Call.make, name("R.DAT"));
    memory.writeWord(FCB + 33, 65535);
    await bdos(Call.writeZeroFilled, FCB);
    expect((await bdos(Call.writeSequential, FCB)).a).toBe(0);
    expect((await bdos(Call.writeSequential, FCB)).a).toBe(1);
    await bdos(Call.close, FCB);
    await bdos(Call.fileSize, FCB);
    expect(fcb().randomRecord).toBe(65536);
  });

  test("closing with a lower RC truncates, once S2 says that the file has changed", async () => {
    const { bdos, name, memory, disk } = await startCaller({ "X.DAT": pattern(3 * 128) });
    await bdos(Call.open, name("X.DAT"));
    memory.writeByte(FCB + 15, 2);
    await bdos(Call.close, FCB);
    expect(disk.bytes("X.DAT")).toHaveLength(3 * 128);
    memory.writeByte(FCB + 14, 0);
    await bdos(Call.close, FCB);
    expect(disk.bytes("X.DAT")).toHaveLength(2 * 128);
  });

  test("a search finds one user's first extents, all extents, or with ? every entry", async () => {
    const { bdos, name, memory, disk } = await startCaller(BIG);
    disk.put({ "BIG.DAT": pattern(1) }, 7);
    async function usersFound(limit: number) {
      const users = [];
      for (let { a } = await bdos(Call.searchFirst, FCB); a !== 0xff && users.length < limit;) {
        users.push(memory.readByte(DMA + 32 * a!));
        ({ a } = await bdos(Call.searchNext));
      }
      return users;
    }
    name("B??.DAT");
    expect(await usersFound(9)).toEqual([0]);
    memory.write(FCB + 12, Buffer.from("?"));
    expect(await usersFound(9)).toEqual([0, 0, 0]);
    memory.write(FCB, Buffer.from("?"));
    expect(await usersFound(6)).toEqual([0, 0, 0, 0, 7, 0xe5]);
  });
});

describe("drives", () => {
  test("a reset answers FFH when a $ file exists", async () => {
    const { bdos, name } = await startCaller();
    expect((await bdos(Call.resetDisks)).a).toBe(0);
    await bdos(Call.make, name("$X.TMP"));
    expect((await bdos(Call.resetDisks)).a).toBe(0xff);
  });

  test("the parameter block and the allocation vector are true", async () => {
    const { bdos, name, memory } = await startCaller({ "X.DAT": pattern(2049) }, 2048);
    const parameters = memory.read((await bdos(Call.diskParameters)).hl, 15);
    expect([...parameters]).toEqual([64, 0, 4, 15, 0, 0xff, 1, 0xff, 0, 0xf0, 0, 0, 0, 0, 0]);
    const { hl: vector } = await bdos(Call.allocationVector);
    expect([...memory.read(vector, 2)]).toEqual([0b11111110, 0]);
    await bdos(Call.make, name("NEW"));
    await bdos(Call.writeSequential, FCB);
    expect(memory.readByte(vector)).toBe(0b11111111);
    await bdos(Call.delete, name("NEW"));
    await bdos(Call.delete, name("X.DAT"));
    expect(memory.readByte(vector)).toBe(0b11110010);
  });

  test("an unclosed file keeps its blocks through a reset, and loses them at a warm boot", async () => {
    const { bdos, name, memory, type } = await startCaller({}, 128);
    await bdos(Call.make, name("OPEN"));
    await bdos(Call.writeSequential, FCB);
    await bdos(Call.resetDisks);
    expect(memory.readByte((await bdos(Call.allocationVector)).hl)).toBe(0b11110000);
    await bdos(Call.systemReset);
    expect(await type("STAT")).toContain("Space: 61k");
  });

  test("a protected drive and a protected file end the program with CP/M's message", async () => {
    const { bdos, name, memory, terminal, disk } = await startCaller({ "X.DAT": pattern(1) });
    await bdos(Call.writeProtect);
    expect((await bdos(Call.readOnlyVector)).hl).toBe(1);
    expect((await bdos(Call.delete, name("X.DAT"))).shown).toBe("\r\nBdos Err On A: R/O");
    expect(await terminal.press(" ")).toBe("\r\nA>");
    await terminal.type("CALLER");
    memory.writeByte(name("X.DAT") + 9, 0x80 | "D".charCodeAt(0));
    await bdos(Call.setAttributes, FCB);
    expect((await bdos(Call.delete, name("????????.???"))).shown).toContain("A: File R/O");
    expect(disk.names()).toEqual(["X.DAT", "CALLER.COM"]);
  });

  test("a missing drive is an error at its first use, or at the next call", async () => {
    const { bdos, name, terminal } = await startCaller();
    expect((await bdos(Call.open, name("X", 5))).shown).toBe("\r\nBdos Err On E: Select");
    await terminal.press(" CALLER\r");
    await bdos(Call.selectDisk, 3);
    expect((await bdos(Call.currentDisk)).a).toBe(3);
    expect((await bdos(Call.consoleOutput, 0x41)).shown).toBe("\r\nBdos Err On D: Select");
  });

  test("a program can handle errors itself", async () => {
    const { bdos, name, memory } = await startCaller();
    memory.write(LINE, [0xc9]);
    memory.writeWord(memory.readWord(6) + 5, LINE);
    expect(await bdos(Call.open, name("X", 5))).toMatchObject({ a: 0xff, shown: "" });
  });

  test("a damaged FCB cannot write to the directory", async () => {
    const { bdos, name, memory, terminal, disk } = await startCaller();
    memory.writeWord(name("X") + 16, 1);
    expect((await bdos(Call.writeSequential, FCB)).shown).toBe("\r\nBdos Err On A: Bad Sector");
    await terminal.press("\x03");
    expect(disk.names()).toEqual(["CALLER.COM"]);
  });
});
