import { describe, expect, test } from "vitest";
import { Disk, encodeProgram, passwordHash } from "#disk-store/formats/multidos/index";
import { checkSystem } from "#server/system/check";
import { addressesOf } from "#slave-client/servants/trs80/entry-points";
import { MODEL_NAMES } from "#slave-client/servants/trs80/models";
import { runNow } from "#task";
import { pattern } from "../../../disk-store/formats/multidos/volumes.ts";
import { callZ80, startMultidos, startMultidosSystem } from "../../../support/multidos.ts";
import { accountOf } from "../../../support/test-system.ts";

const [FCB, BUFFER, RECORD, SAVED] = [0x8000, 0x8100, 0x8200, 0x8400];
const latin1 = (bytes) => Buffer.from(bytes).toString("latin1");

/** A terminal whose `call` runs one entry point, and gives the registers that it left. */
async function caller(model = "3", system = startMultidosSystem(), account = "alice") {
  const { terminal, memory } = await startMultidos(model, system, account);
  const at = addressesOf(model);
  const files = system.files(accountOf(system, account), `${account}-T`);
  async function call(label, given = {}) {
    const { a = 0, bc = 0, de = FCB, hl = BUFFER } = given;
    const shown = await callZ80(
      terminal,
      `push ix / push iy / ld a,${a} / ld bc,${bc} / ld de,${de} / ld hl,${hl} / ld ix,${FCB} / call ${at[label]}
       ld (${SAVED}),hl / ld (${SAVED + 2}),de / ld (${SAVED + 4}),bc / ld (${SAVED + 6}),iy
       push af / pop hl / ld (${SAVED + 8}),hl / pop iy / pop ix / ret`,
    );
    const [HL, DE, BC, IY, AF] = [0, 2, 4, 6, 8].map((offset) => memory.readWord(SAVED + offset));
    const error = AF & 0x40 ? 0 : AF >> 8;
    return { error, a: AF >> 8, carry: (AF & 1) === 1, hl: HL, de: DE, bc: BC, iy: IY, shown };
  }
  const name = (text) => memory.write(FCB, Buffer.from(`${text}\r`));
  const open = (text, label = "OPEN", recordLength = 0) => {
    name(text);
    return call(label, { bc: recordLength << 8 });
  };
  const save = (fileName, data, attributes) =>
    runNow(new Disk(files.volume).writeFile(fileName, data, attributes));
  const errorOf = async (label, given) => (await call(label, given)).error;
  return { system, terminal, memory, at, files, call, errorOf, name, open, save };
}

test.each(MODEL_NAMES)("model %s writes a file a byte at a time", async (model) => {
  const { memory, files, call, open, errorOf } = await caller(model);
  expect(await open("NOTE/TXT", "INIT", 1)).toMatchObject({ error: 0, carry: true });
  expect(await call("PUTBT", { a: 0x48 })).toMatchObject({ error: 0, a: 0x48 });
  await call("PUTBT", { a: 0x49 });
  expect(await errorOf("CLOSE")).toBe(0);
  expect(latin1(files.get("NOTE/TXT"))).toBe("HI");
  expect(latin1(memory.read(FCB, 11))).toBe("NOTE/TXT:0\x03");
  expect(await call("INIT")).toMatchObject({ error: 0, carry: false });
  expect(await call("GETBT")).toMatchObject({ error: 0, a: 0x48 });
});

describe("the FCB", () => {
  test("FILK and DEXT fill it", async () => {
    const { memory, call, errorOf } = await caller();
    memory.write(RECORD, Buffer.from(" prog.pw:1 next\rCMD"));
    expect(await call("FILK", { hl: RECORD })).toMatchObject({ error: 0, hl: RECORD + 10 });
    await call("DEXT", { hl: RECORD + 16 });
    await call("DEXT", { hl: RECORD + 11 });
    expect(latin1(memory.read(FCB, 14))).toBe("PROG/CMD.PW:1\x03");
    expect(await errorOf("FILK", { hl: RECORD + 15 })).toBe(19);
  });

  test("has the manual's fields, and READ follows a poked NRN", async () => {
    const { memory, call, errorOf, open, save } = await caller();
    save("A", pattern(700));
    await open("A");
    const fields = [0xa0, 0, 0, 0, 0x81, 0, 0, 0x40, 700 - 512, 0, 0, 0, 3, 0, 0, 0x20, 0xff];
    expect([...memory.read(FCB, 17)]).toEqual(fields);
    expect(await call("FPOS")).toMatchObject({ hl: 3, a: 188 });
    memory.writeWord(FCB + 10, 2);
    expect(await errorOf("READ")).toBe(0);
    expect(memory.read(BUFFER, 188)).toEqual(pattern(700).subarray(512));
    expect(await errorOf("READ")).toBe(28);
    await call("POSN", { bc: 9 });
    expect([await errorOf("READ"), await errorOf("CEOF")]).toEqual([29, 29]);
    expect(await errorOf("POEOF")).toBe(28);
    expect(await call("CEOF")).toMatchObject({ error: 28, hl: 2, bc: 188 });
    await call("POBOF");
    expect([await errorOf("CEOF"), await errorOf("BCKSP")]).toEqual([0, 29]);
  });

  test("CLOSE enters a poked EOF byte, and sequential writing cuts the file", async () => {
    const { memory, files, call, open, save } = await caller();
    save("A", pattern(5000));
    await open("A");
    memory.write(BUFFER, pattern(256, 1));
    await call("WRITE");
    memory.writeByte(FCB + 8, 10);
    await call("CLOSE");
    expect(files.get("A")).toEqual(pattern(10, 1));
  });

  test("records cross sectors, and after POSN the file keeps its end", async () => {
    const { memory, files, call, open, save } = await caller();
    save("A", pattern(1000), { recordLength: 100 });
    await open("A");
    memory.write(RECORD, pattern(100, 5));
    await call("POSN", { bc: 2 });
    await call("VERF", { hl: RECORD });
    await call("BCKSP");
    await call("READ", { hl: RECORD + 100 });
    await call("CLOSE");
    const expected = pattern(1000);
    expected.set(pattern(100, 5), 200);
    expect(memory.read(RECORD + 100, 100)).toEqual(pattern(100, 5));
    expect(files.get("A")).toEqual(expected);
  });
});

describe("refusals", () => {
  test("filespecs, drives and passwords", async () => {
    const { memory, at, errorOf, open, save, files } = await caller();
    save("A", pattern(9), { level: 5, updateHash: passwordHash("SAM") });
    for (const [text, code] of Object.entries({
      B: 24,
      "1A": 19,
      "A:3": 8,
      "A:9": 32,
      "A.TOM": 25,
    })) {
      expect([text, (await open(text)).error]).toEqual([text, code]);
    }
    expect([await errorOf("READ"), await errorOf("GETBT")]).toEqual([38, 38]);
    await open("A");
    expect([await errorOf("READ"), await errorOf("WRITE"), await errorOf("DLETE")]).toEqual([
      0, 37, 37,
    ]);
    memory.writeByte(at.SM0, 4);
    await open("A.TOM");
    expect([await errorOf("DLETE"), memory.readByte(at.SM0), files.list()]).toEqual([0, 0, []]);
  });

  test("a full disk keeps what was written", async () => {
    const { terminal, memory, at, files, errorOf, open } = await caller(
      "3",
      startMultidosSystem(128),
    );
    await open("BIG", "INIT");
    await callZ80(
      terminal,
      `\nmore: ld de,${FCB} / call ${at.WRITE} / jr z,more / ld (${SAVED}),a / ret`,
    );
    expect([memory.readByte(SAVED), await errorOf("PUTBT"), await errorOf("CLOSE")]).toEqual([
      27, 27, 0,
    ]);
    expect(files.list()).toMatchObject([{ name: "BIG", bytes: 35 * 1536 }]);
  });

  test("the DCT protects, removes and renumbers drives", async () => {
    const { system, memory, call, open } = await caller();
    const { iy } = await call("GTDCC");
    expect([...memory.read(iy, 10)]).toEqual([0x50, 0x10, 1, 17, 0, 0, 6, 8, 48, 32]);
    expect((await call("GETDT")).de >> 8).toBe(17);
    memory.writeByte(iy + 1, 0x50);
    expect([(await open("A:0", "INIT")).error, (await open("A", "INIT")).error]).toEqual([15, 0]);
    expect(system.files(system.operator, "TRS80").list()).toHaveLength(1);
    memory.writeByte(iy + 1, 0x11);
    expect((await open("A:0")).error).toBe(0);
    memory.writeByte(iy + 1, 0xff);
    expect((await open("A:0")).error).toBe(8);
  });
});

describe("sharing", () => {
  test("a file has one writer, from its first write until CLOSE", async () => {
    const alice = await caller("4");
    const bob = await caller("4", alice.system, "bob");
    expect(await bob.call("DSTAT", { bc: 1 })).toMatchObject({ error: 0, carry: false });
    await alice.open("A:1", "INIT");
    await alice.call("WRITE");
    await bob.open("A:1", "INIT");
    expect(await bob.errorOf("WRITE")).toBe(25);
    expect(bob.terminal.output).toContain("A on TRS80 is being written by alice");
    expect(await bob.errorOf("DLETE")).toBe(25);
    await alice.call("CLOSE");
    // This FCB has the old size, and closing it would cut off what Alice wrote.
    expect(await bob.errorOf("WRITE")).toBe(25);
    await bob.open("A:1");
    expect([await bob.errorOf("WRITE"), await bob.errorOf("CLOSE")]).toEqual([0, 0]);
  });

  test("transfers under an open file corrupt nothing", async () => {
    const { system, memory, files, call, errorOf, open } = await caller();
    memory.write(BUFFER, pattern(256));
    await open("MINE", "INIT");
    await call("WRITE");
    files.put("THEIRS", pattern(9000, 1), { binary: true });
    await call("WRITE");
    expect(await errorOf("CLOSE")).toBe(0);
    expect(files.get("MINE")).toHaveLength(512);
    await open("THEIRS");
    files.delete("THEIRS");
    files.put("THEIRS", pattern(9000, 2), { binary: true });
    expect(await errorOf("WRITE")).toBe(24);
    await open("MINE");
    await call("WRITE");
    expect(() => files.delete("MINE")).toThrow("MINE is being written by alice");
    expect(files.get("THEIRS")).toEqual(pattern(9000, 2));
    expect(checkSystem(system.store)).toMatchObject({ problems: [], notes: [] });
  });
});

describe("the loader", () => {
  const program = (address, data) => encodeProgram({ blocks: [{ address, data }], entry: address });

  test("loads, and runs what may only be executed", async () => {
    const { memory, call, name, open, save } = await caller();
    save("DATA/CMD", Uint8Array.of(5, 2, 65, 66, ...program(0x9000, pattern(511))));
    expect(await open("DATA/CMD", "LOAD")).toMatchObject({ error: 0, hl: 0x9000 });
    expect(memory.read(0x9000, 511)).toEqual(pattern(511));
    save("RUN/CMD", program(0x9000, Uint8Array.of(0x23, 0xaf, 0xc9)), { level: 6, updateHash: 0 });
    expect((await open("RUN/CMD", "LOAD")).error).toBe(37);
    name("RUN/CMD");
    expect(await call("LRUN", { hl: 41 })).toMatchObject({ error: 0, hl: 42 });
  });

  test("a damaged file changes no memory", async () => {
    const { memory, open, save } = await caller();
    const whole = program(0x9000, pattern(300, 1));
    const cases = [
      [whole.subarray(0, 280), 34],
      [whole.subarray(0, -1), 34],
      [Buffer.from("PRINT 1\r"), 34],
      [new Uint8Array(0), 34],
      [program(0x3100, pattern(9)), 35],
      [program(0xfff0, pattern(99)), 35],
    ];
    for (const [data, code] of cases) {
      save("BAD/CMD", data);
      expect((await open("BAD/CMD", "LRUN")).error).toBe(code);
    }
    expect([(await open("NONE/CMD", "LOAD")).error, memory.readByte(0x9000)]).toEqual([31, 0]);
  });
});

describe("sectors and the directory", () => {
  test("READS, WRITS and DIRRD", async () => {
    const { memory, call, errorOf } = await caller();
    await call("READS", { de: 0 });
    expect(memory.readByte(BUFFER + 2)).toBe(17);
    expect(await errorOf("READS", { de: 17 << 8 })).toBe(6);
    expect(await errorOf("DIRRD", { de: 0, hl: RECORD })).toBe(0);
    expect(latin1(memory.read(RECORD + 0xd0, 8))).toBe("ALICE-T ");
    await call("WRITS", { de: 0x0503, hl: RECORD });
    await call("USRF", { a: 0x88, de: 0x0503, hl: 0x9000 });
    expect(memory.read(0x9000, 256)).toEqual(memory.read(BUFFER, 256));
    expect([await errorOf("READV", { de: 0xf000 }), await errorOf("WRITS", { bc: 7 })]).toEqual([
      5, 15,
    ]);
  });

  test("WDIRP leaves a file that came since RDIRP", async () => {
    const { memory, at, files, call, save } = await caller();
    const bc = save("A", pattern(9)).slot << 8;
    expect((await call("RDIRP", { bc })).hl).toBe(at.IOBUF + 0x40);
    memory.writeByte(at.IOBUF + 0x45, "Z".charCodeAt(0));
    save("B", pattern(9));
    expect(await call("WDIRP", { bc })).toMatchObject({ error: 0, hl: at.IOBUF });
    expect(files.list().map(({ name }) => name)).toEqual(["Z", "B"]);
  });

  test("CAT lists to memory, and to the display a page at a time", async () => {
    const { memory, call, save } = await caller();
    save("HIDDEN", pattern(9), { isInvisible: true });
    for (let index = 0; index < 40; index++) {
      save(`F${index}/BAS`, pattern(9));
    }
    expect(await call("CAT", { bc: 0x0300, hl: 0x9000 })).toMatchObject({
      de: 0x9000 + 42 * 16,
      hl: 675 - 41,
    });
    expect(latin1(memory.read(0x9000, 48))).toMatch(
      /^ALICE-T \d\d\/\d\d\/\d\dHIDDEN {10}F0\/BAS {10}$/,
    );
    const first = await call("CAT", { bc: 0x1800 });
    expect(first).toMatchObject({ error: 0, a: 1, shown: expect.stringContaining("F35/BAS") });
    expect(first.shown).not.toMatch(/HIDDEN|F36/);
    expect(await call("CAT", { bc: 0xffff })).toMatchObject({
      a: 0,
      shown: expect.stringContaining("F39/BAS"),
    });
    expect(await call("CAT", { bc: 3 })).toMatchObject({
      error: 8,
      shown: "Drive not available.\r\n",
    });
  });
});
