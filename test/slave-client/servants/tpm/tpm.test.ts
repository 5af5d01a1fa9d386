import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { Call, Fcb } from "#slave-client/servants/cpm/index";
import { TpmCall } from "#slave-client/servants/tpm/index";
import { parseName } from "#slave-client/servants/tpm/parse-name";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { printedTexts } from "../../../support/printing.ts";
import { z80 } from "../../../support/test-system.ts";
import { startCpm, type Files } from "../cpm/cpm-terminal.ts";

const TPM = { turnkey: "BOOTTPM,5" };
const [MAILBOX, FCB, AREA, DMA] = [0x200, 0x300, 0x400, 0x80];
const REGISTERS = ["af", "bc", "de", "hl", "ix", "iy"];
const PIOS = 0xe200;

/** At each key it loads the registers from its mailbox, calls an address, and stores them back. */
const CALLER = `
again:  ld sp, 1000h
        call ${PIOS + 9}
        ld sp, ${MAILBOX}
        ${REGISTERS.map((name) => ` pop ${name}`).join("\n")}
        ld sp, 1000h
        call ${MAILBOX + 12}
        ld sp, ${MAILBOX + 12}
        ${REGISTERS.map((name) => ` push ${name}`)
          .reverse()
          .join("\n")}
        jp again`;

async function startCaller(mode: "tpm" | "cpm", files: Files = {}, sectors?: number) {
  const started = await startCpm({ ...files, "CALLER.COM": CALLER }, sectors, TPM);
  const { terminal } = started;
  const { memory } = terminal;
  await terminal.type("CALLER");

  async function callAt(address: number, given: Record<string, number>, keys = "") {
    REGISTERS.forEach((name, index) => memory.writeWord(MAILBOX + 2 * index, given[name] ?? 0));
    memory.write(MAILBOX + 12, [0xc3, address, address >> 8]);
    const shown = await terminal.press(` ${keys}`);
    const [af, bc, de, hl, ix, iy] = REGISTERS.map((_, at) => memory.readWord(MAILBOX + 2 * at));
    return { a: af >> 8, bc, de, hl, ix, iy, shown };
  }
  const call = (number: number, de = 0, { b = 0, hl = 0, keys = "" } = {}) =>
    callAt(5, { bc: (b << 8) | number, de, hl }, keys);
  const setMode = (to: string) => call(Call.version, to === "tpm" ? 0xaaaa : 0xcccc);
  await setMode(mode);
  return {
    ...started,
    memory,
    call,
    setMode,
    answer: async (...values: Parameters<typeof call>) => (await call(...values)).a,
    pios: (offset: number, bc = 0) => callAt(PIOS + offset, { bc }),
    text: (address: number, length: number) => textOf(memory.read(address, length)),
    put: (text: string) => (memory.write(AREA, bytesOf(text)), AREA),
    name: (name: string) => (memory.write(FCB, Fcb.named(0, name).bytes), FCB),
  };
}

test("it signs on, runs CP/M's commands, and starts every program in CP/M mode", async () => {
  const { terminal, type, disk } = await startCpm(
    {
      "MODE.COM":
        " ld c,12\n call 5\n ld a,l\n add a,41h\n out (2),a\n ld de,0AAAAh\n ld c,12\n jp 5",
      "JOB.SUB": "MODE\nPIP B.SUB=JOB.SUB\nMODE\nREN C.SUB=B.SUB\n",
    },
    undefined,
    TPM,
  );
  expect(terminal.output).toContain("TPM-II on MDZ/OS");
  expect(terminal.slave.status.servant).toBe("TPM-II");
  expect((await type("SUBMIT JOB")).match(/\nc\r/g)).toHaveLength(2);
  expect(disk.names()).toContain("C.SUB");
  expect(await type("STAT")).toMatch(/R\/W, Space: \d+k/);
});

describe.each(["tpm", "cpm"] as const)("calls 0-26 in %s mode", (mode) => {
  test("characters", async () => {
    const { call, answer, put, text, memory, system } = await startCaller(mode);
    const keys = "\x11\x13\x18k";
    expect(await call(1, 0, { keys })).toMatchObject({ a: 0x6b, shown: "k" });
    expect((await call(2, 9)).shown).toBe("       ");
    expect(await answer(3, 0, { keys: "r" })).toBe(0x72);
    expect((await call(4, 0x50)).shown).toBe("P");
    await call(5, 0x4c);
    await expect.poll(() => printedTexts(system, 129)).toEqual(["L"]);
    await call(8, 0x14);
    expect([await answer(7), memory.readByte(3)]).toEqual([0x14, 0x14]);
    for (const string of ["ab$c", "ab\0c$", "a\xe2c$"]) {
      expect((await call(9, put(string))).shown).toBe("ab");
    }
    expect((await call(10, put("\x04"), { keys: "a\nbcde\bf\r" })).shown).toBe("a\r\nbc\b \bf\r");
    expect(text(AREA + 1, 5)).toBe("\x04a\nbf");
    expect(await answer(11)).toBe(0);
    expect((await call(0)).shown).toMatch(/A>$/);
  });

  test("files and drives", async () => {
    const { call, answer, name, memory, disk, text } = await startCaller(mode, {
      "OLD.DAT": pattern(512),
    });
    await call(13);
    await call(14, 0);
    expect([(await call(24)).hl, await answer(25)]).toEqual([1, 0]);
    await call(26, AREA);
    memory.write(AREA, pattern(128));
    expect([await answer(22, name("OLD.DAT")), await answer(21, FCB)]).toEqual([0, 0]);
    expect(await answer(16, FCB)).toBe(0);
    expect(disk.bytes("OLD.DAT")).toEqual(Buffer.from(pattern(128)));
    memory.write(name("O?D.DAT") + 16, Fcb.named(0, "N?W.DAT").bytes.subarray(0, 16));
    await call(23, FCB);
    const place = await answer(17, name("????????.DAT"));
    expect(text(AREA + 32 * (place & 3) + 1, 11)).toBe("NLW     DAT");
    expect(await answer(18)).toBe(0xff);
    expect(await answer(15, name("NLW.DAT"))).toBe(0);
    expect([await answer(20, FCB), await answer(20, FCB)]).toEqual([0, 1]);
    expect([await answer(19, FCB), await answer(15, name("NLW.DAT"))]).toEqual([0, 0xff]);
    expect((await call(22, name("WH?.DAT"))).shown).toMatch(/INVALID FILE NAME\r\nA>$/);
  });
});

test("calls 12 and 34 set and tell the mode, and call 6 follows it", async () => {
  const { call, answer, text } = await startCaller("cpm");
  expect(await call(12)).toMatchObject({ hl: 0x22, a: 0x22, de: 0x54 });
  expect([await answer(6, 0xfe), await answer(6, 0xff)]).toEqual([0, 0]);
  expect(await call(6, 0xfd, { keys: "\x03" })).toMatchObject({ a: 3, shown: "" });
  expect((await call(6, 0x41)).shown).toBe("A");
  expect(await call(12, 0xaaaa)).toMatchObject({ hl: 0, de: 0x54 });
  for (const number of [12, TpmCall.version]) {
    const { hl, bc } = await call(number, 0x1234);
    expect([hl, text(bc, 5)]).toEqual([0, "2.00\0"]);
  }
  expect(text((await call(6, 0xfe)).bc, 6)).toBe("MDZ001");
  expect([await answer(39), await answer(40)]).toEqual([0xff, 0xff]);
  expect((await call(12, 0xcccc)).hl).toBe(0x22);
});

describe("TPM mode", () => {
  test("the date and the time, by the LIOS and by the PIOS", async () => {
    const { call, answer, put, text, pios, system } = await startCaller("tpm");
    system.master.state.clock.set(new Date(1983, 6, 4, 21, 30));
    await call(TpmCall.date, AREA);
    await call(TpmCall.time, AREA + 8);
    expect(text(AREA, 16)).toMatch(/^07\/04\/8321\/3\d\/\d\d$/);
    expect(await answer(TpmCall.setClock, put("\x00\x01\x16\x47"))).toBe(0);
    expect(await answer(TpmCall.setClock, put("\x01\x23\x10\x00"))).toBe(0);
    for (const setting of ["\x00\x02\x30\x47", "\x01\x1a\x00\x00", "\x02\x01\x01\x01"]) {
      expect(await answer(TpmCall.setClock, put(setting))).toBe(0xff);
    }
    await pios(0x39, AREA);
    await pios(0x3c, AREA + 8);
    expect(text(AREA, 16)).toMatch(/^01\/16\/4723\/1\d\/\d\d$/);
    for (const { bc, hl } of [await call(TpmCall.seconds), await pios(0x3f)]) {
      expect(Math.floor((bc * 0x10000 + hl) / 600)).toBe(23 * 6 + 1);
    }
  });

  test("Control-C ends a program, or goes to its trap until the disks are reset", async () => {
    const { call, memory, put } = await startCaller("tpm");
    expect(await call(28, 0, { keys: "q" })).toMatchObject({ a: 0x71, shown: "" });
    memory.write(0x500, z80(" ld a,21h\n out (2),a\n ret"));
    await call(TpmCall.trapControlC, 0x500);
    for (const number of [1, 2, 9, 10, 11, 28]) {
      expect((await call(number, put("\x09$"), { keys: "\x03" })).shown).toMatch(/^(\^C)?!$/);
    }
    expect((await call(13, 0, { keys: "flushed" })).shown).toBe("");
    expect((await call(1, 0, { keys: "\x03" })).shown).toBe("\r\nA>");
  });

  test("chain loads or runs, and refuses what is missing, too large or has holes", async () => {
    const { call, name, memory, terminal, setMode } = await startCaller("cpm", {
      "NEXT.COM": " ld a,21h\n out (2),a\n ret",
      "BIG.DAT": pattern(20480),
    });
    await call(22, name("HOLES"));
    memory.writeByte(FCB + 33, 200);
    await call(34, FCB);
    await call(16, FCB);
    await setMode("tpm");
    await call(15, name("HOLES"));
    expect((await call(20, FCB)).a).toBe(2);
    expect(await call(33, name("HOLES"), { b: 1, hl: 0x2000 })).toMatchObject({ a: 1, shown: "" });
    expect((await call(33, name("BIG.DAT"), { hl: 0x2000 })).a).toBe(0);
    expect(memory.read(0x2000, 20480)).toEqual(Uint8Array.from(pattern(20480)));
    for (const [file, hl, shown] of [
      ["NEXT.COM", 0x100, "!"],
      ["BIG.DAT", 0x8480, "\r\nMEMORY OVFL"],
      ["NONE.COM", 0x100, "\r\nNONE.COM NOT FOUND"],
    ] as const) {
      expect((await call(33, name(file), { b: 1, hl })).shown).toBe(`${shown}\r\nA>`);
      await terminal.type("CALLER");
      await setMode("tpm");
    }
  });

  test("direct disk I/O", async () => {
    const { answer, memory, text, setMode } = await startCaller("tpm");
    const direct = (code: number, hl = 0) => answer(TpmCall.directDisk, code, { hl });
    const codes = [await direct(1, 0), await direct(0), await direct(3), await direct(4, AREA)];
    expect([...codes, await direct(5), text(AREA + 1, 6)]).toEqual([0, 0, 0, 0, 0, "CALLER"]);
    await direct(2, 300);
    expect(await direct(6)).toBe(0);
    memory.fill(AREA, 128, 0);
    expect([await direct(5), text(AREA + 1, 6)]).toEqual([0, "CALLER"]);
    await direct(2, 600);
    expect(await direct(5)).toBe(0x10);
    await setMode("cpm");
    await answer(28);
    await setMode("tpm");
    expect([await direct(6), await direct(1, 6), await direct(5)]).toEqual([0xc0, 0xff, 0xff]);
  });

  test("call 36 parses a name", async () => {
    const { call, put, text } = await startCaller("tpm");
    for (const [given, fcb, a, length] of [
      ["b:letter.txt=x", "\x02LETTER  TXT", 0, 12],
      [" NAME,", "\0NAME       ", 0x04, 5],
      ["C:\r", "\x03           ", 0x02, 2],
      ["[X]", "\0           ", 0x01, 0],
      ["*.*;", "\0???????????", 0xc0, 3],
      ["A*.C?M<", "\0A???????C?M", 0x80, 6],
      ["FARTOOLONG.TEXT ", "\0FARTOOLOTEX", 0, 15],
    ] as const) {
      const answer = await call(TpmCall.parseName, FCB, { hl: put(given) });
      expect([text(FCB, 12), answer.a, answer.bc], given).toEqual([fcb, a, AREA + length]);
    }
  });

  test("no text gives a name with a forbidden character", () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 24 }), (bytes) => {
        const { fcb, length } = parseName(textOf(bytes));
        expect(textOf(fcb.bytes.subarray(1, 12))).toMatch(/^[^\0-\x1f\x7f-\xffa-z*.[\]=:;<>,]+$/);
        expect(length).toBeLessThanOrEqual(bytes.length);
      }),
    );
  });

  test("call 27, SELDK and SETUP give the extended DPB and DPH", async () => {
    const { call, pios, memory, setMode } = await startCaller("tpm");
    const { hl, ix, iy } = await call(27);
    const words = (base: number, ...offsets: number[]) =>
      offsets.map((offset) => memory.readWord(base + offset));
    expect(words(ix, 0, 5, 7, 0x0f, 0x11, 0x1a)).toEqual([64, 2047, 1023, 512, 256, 512]);
    expect([0x13, 0x15, 0x16, 0x1c].map((at) => memory.readByte(ix + at))).toEqual([2, 64, 0, 3]);
    expect([memory.readByte(iy + 4), ...words(iy, 0x31, 0x35), hl]).toEqual([1, ix, hl, iy + 0x37]);
    // Sixteen blocks of directory and one of CALLER.COM, and then the checksum.
    expect([...memory.read(hl, 4), memory.readByte(hl + 256)]).toEqual([0xff, 0xff, 1, 0, 0xff]);
    expect(await pios(0x1b, 0)).toMatchObject({ ix, iy });
    expect(await pios(0x45)).toMatchObject({ ix, iy });
    await setMode("cpm");
    expect(await call(31)).toMatchObject({ hl: ix, ix: 0 });
    expect(memory.readByte((await call(27)).hl + 2)).toBe(0x80);
  });

  test("a rename sets a protection level, and 6 and 7 forbid writing", async () => {
    const { call, answer, name, memory } = await startCaller("tpm", { "A.TXT": "a" });
    async function protect(level: number) {
      memory.write(name("A.TXT") + 16, Fcb.named((level << 5) | 1, "A.TXT").bytes.subarray(0, 16));
      await call(23, FCB);
      await call(15, name("A.TXT"));
      return [2, 3, 4].map((position) => memory.readByte(FCB + position) >> 7);
    }
    expect([await protect(6), await answer(21, FCB)]).toEqual([[0, 1, 1], 3]);
    expect([await protect(5), await answer(21, FCB)]).toEqual([[1, 0, 1], 0]);
    memory.writeByte(name("A.TXT") + 9, 0xd4);
    expect(await answer(TpmCall.setAttributes, FCB)).toBe(0);
    expect((await call(19, name("A.TXT"))).shown).toContain("File R/O");
  });

  test("a write says when the directory is full", async () => {
    const names = Array.from({ length: 62 }, (_, index) => [`F${index}.TXT`, "x"]);
    const { answer, name, memory } = await startCaller("tpm", Object.fromEntries(names), 512);
    await answer(22, name("LAST"));
    memory.writeByte(FCB + 32, 127);
    expect([await answer(21, FCB), await answer(21, FCB)]).toEqual([0, 0xff]);
  });
});

describe("CP/M mode", () => {
  test("calls 30 and 33-40 are CP/M's", async () => {
    const { call, answer, name, memory, disk } = await startCaller("cpm");
    await call(22, name("R.DAT"));
    memory.fill(DMA, 128, 0x55);
    memory.writeByte(FCB + 33, 3);
    expect(await answer(40, FCB)).toBe(0);
    memory.writeByte(FCB + 33, 1);
    expect([await answer(34, FCB), await answer(16, FCB)]).toEqual([0, 0]);
    expect([...disk.bytes("R.DAT")].filter((_, at) => at % 128 === 0)).toEqual([0, 0x55, 0, 0x55]);
    await call(35, FCB);
    expect([memory.readByte(FCB + 33), await answer(33, FCB)]).toEqual([4, 1]);
    memory.writeByte(FCB + 32, 2);
    await call(36, FCB);
    expect([memory.readByte(FCB + 33), await answer(33, FCB)]).toEqual([2, 0]);
    expect([await answer(30, FCB), await answer(30, name("NONE"))]).toEqual([0, 0xff]);
    expect([await answer(37), await answer(38), await answer(39)]).toEqual([0, 0, 0]);
  });

  test("call 28 protects the drive, and a second one frees it", async () => {
    const { call, name } = await startCaller("cpm");
    for (const vector of [1, 0, 1]) {
      await call(28);
      expect((await call(29)).hl).toBe(vector);
    }
    const { shown } = await call(22, name("X"), { keys: "\x03" });
    expect(shown).toBe("\r\nThe Diskette is Write Protected\r\nA>");
  });

  test("user codes above 31 are kept, and have no files", async () => {
    const { answer, name } = await startCaller("cpm");
    for (const [user, made] of [
      [31, 0],
      [0xe5, 0xff],
    ]) {
      await answer(32, user);
      expect([await answer(32, 0xff), await answer(22, name("X"))]).toEqual([user, made]);
    }
  });
});

test("the PIOS's other additions", async () => {
  const { pios, call, put, memory, terminal } = await startCaller("tpm");
  expect(memory.readWord(1)).toBe(PIOS + 3);
  await pios(0x36, 0x28);
  expect((await pios(0x33)).a).toBe(0x28);
  expect((await pios(0x4b, put("OOPS\0"))).shown).toBe("\r\nOOPS");
  await pios(0x42);
  expect((await call(12)).hl).toBe(0x22);
  expect((await pios(0x4e)).shown).toMatch(/@[\dA-F]{4}\r\n>$/);
  await terminal.type("G");
  memory.write(0x500, z80(" inc e\n ret"));
  memory.writeWord(PIOS + 0x48 + 1, 0x500);
  expect((await call(2, 0x41)).shown).toBe("B");
});

test("a program finds the console's vector from the word at 1", async () => {
  const source = " call key\n out (2),a\n ret\nkey: ld hl,(1)\n ld l,9\n jp (hl)";
  const { terminal } = await startCpm({ "KEY.COM": source }, undefined, TPM);
  await terminal.type("KEY");
  expect(await terminal.press("k")).toBe("k\r\nA>");
});
