import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { atPrompt, reply } from "../../support/microdoz.ts";
import { printedTexts } from "../../support/printing.ts";
import { accountOf, startSystem, TestTerminal, z80 } from "../../support/test-system.ts";
import { startCpm } from "../servants/cpm/cpm-terminal.ts";

const TRAP = "\x1c";
const TRAPPED = /\r\n@[\dA-F]{4}\r\n>$/;
const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** On the bare board all of memory is free, so the manual's examples run at their own addresses. */
async function onBareBoard(system = startSystem(), account = "alice") {
  const terminal = new TestTerminal(connectInProcess(system, accountOf(system, account)));
  expect(await terminal.press("\x18")).toMatch(/^\r\n\*\r\nZAPPLE MONITOR.*\r\n>$/);
  const { memory, registers } = terminal.slave.machine;
  return { system, terminal, memory, registers, ask: (line: string) => reply(terminal, line) };
}

describe("the manual's examples", () => {
  test("A", async () => {
    const { ask, memory, terminal } = await onBareBoard();
    memory.writeByte(3, 0xff);
    for (const [line, ioByte] of [
      ["AC=T", 0xfc],
      ["AL=L", 0xbc],
      ["AReader=User #1", 0xb8],
      ["ap=c", 0x98],
      ["AC=Batch", 0x9a],
      ["AC=Bit-mapped", 0x9b],
      ["AR=U2", 0x9f],
    ] as const) {
      expect(await ask(line)).toEqual([]);
      expect(memory.readByte(3), line).toBe(ioByte);
    }
    expect(await terminal.type("AL=K")).toBe("AL=K*\r\n>");
  });

  test("B boots once", async () => {
    const { terminal } = await onBareBoard();
    expect(await terminal.press("B")).toMatch(/1>$/);
    await terminal.press(TRAP);
    expect(await terminal.press("B")).toBe("B*\r\n>");
  });

  test("C: the RAM is the account's, and outlasts the board", async () => {
    const { system, terminal } = await onBareBoard();
    await terminal.type("CO32,55");
    expect(await terminal.type("CI32")).toBe("CI32 01010101\r\n>");
    expect(await terminal.type("CI40")).toBe("CI40 *\r\n>");
    terminal.slave.dispose();
    expect(await (await onBareBoard(system)).terminal.press("CI32 ")).toContain("01010101");
    expect(await (await onBareBoard(system, "bob")).terminal.press("CI32 ")).toContain("00000000");
  });

  test("C: the clock follows the master's, which only an operator moves", async () => {
    const { system, terminal } = await onBareBoard();
    const { clock } = system.master.state;
    clock.set(new Date(1983, 6, 14, 21, 30));
    const read = async (address: number) =>
      parseInt((await terminal.type(`CI${address}`)).slice(4), 2);
    const fields = [await read(4), await read(6), await read(7), await read(8), await read(9)];
    expect(fields).toEqual([0x21, 5, 0x14, 0x07, 0x83]);
    await terminal.type("CO7,25");
    expect([await read(7), clock.read().getDate()]).toEqual([0x25, 14]);
    expect(await terminal.type("CO8,13\rCO0,1A")).toBe("CO8,13*\r\n>CO0,1A*\r\n>");
    await (await onBareBoard(system, "operator")).terminal.type("CO9,26");
    expect(clock.read().getFullYear()).toBe(2026);
  });

  test("D and T", async () => {
    const { ask, memory } = await onBareBoard();
    const rows = [
      "C3 07 F7 C3 24 F7 C3 32 F5 C3 84 F5 C3 53 F5 C3",
      "65 F6 DB 76 C9 C3 CD F1 C3 DC F0 C3 38 F0 C3 38",
    ];
    memory.write(0, hex(rows.join("")));
    expect(await ask("D0,1F")).toEqual([
      `0000 ${rows[0]} C.wC$wC2uC.uCSuC`,
      `0010 ${rows[1]} ev[vICMqC\\pC8pC8`,
    ]);
    expect(await ask("d 1 3,2")).toEqual(["0001 07 F7 .w", "0003 C3    C"]);
    expect(await ask("T0,1F")).toEqual(["0000 C.wC$wC2uC.uCSuCev[vICMqC\\pC8pC8"]);
    expect((await ask("TFF80,FFFF")).map((line) => line.length)).toEqual([69, 69]);
  });

  test("F, M and V", async () => {
    const { ask, memory } = await onBareBoard();
    memory.fill(0, 0x10000, 0xff);
    await ask("F0,17FF,0");
    expect([...memory.read(0x17ff, 2)]).toEqual([0, 0xff]);
    await ask("M8000,87FF,100");
    expect([0xff, 0x100, 0x8ff, 0x900].map((at) => memory.readByte(at))).toEqual([0, 255, 255, 0]);
    await ask("M0,7FF,1000");
    expect(memory.read(0x1000, 0x800)).toEqual(memory.read(0, 0x800));
    memory.write(0xf000, [...memory.read(0, 0x400), 0xed, 0x52, 0x20]);
    expect(await ask("V0,402,F000")).toEqual(["0400 FF ED", "0401 FF 52", "0402 FF 20"]);
  });

  test("G stops at either breakpoint, and forgets both", async () => {
    const { ask, memory, registers } = await onBareBoard();
    memory.write(0x163e, [0x3c, 0xc3, 0x34, 0x12]);
    memory.write(0x1234, [0x3c, 0x3c, 0xc9]);
    registers.a = 0;
    expect(await ask("G1600,163E")).toEqual(["", "@163E"]);
    expect(await ask("G,1234")).toEqual(["", "@1234"]);
    expect(await ask("G,1236,1235")).toEqual(["", "@1235"]);
    expect(await ask("G")).toEqual(["", "@FFC0"]);
    expect(registers.a).toBe(3);
    expect(await ask("G1234")).toEqual(["", "@FFC0"]);
  });

  test("H, Z and the last-digits rule", async () => {
    const { ask, terminal, memory } = await onBareBoard();
    expect(await ask("H2000,102A")).toEqual(["302A 0FD6"]);
    expect(await ask("H123456,0")).toEqual(["3456 3456"]);
    await ask("F10,10,123456");
    expect(memory.readWord(0x10)).toBe(0x56);
    expect(await terminal.press("Z")).toBe("Z\r\nEFFF\r\n>");
    const word = (value: number) => (value & 0xffff).toString(16).toUpperCase().padStart(4, "0");
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(), async (one, other) => {
        const shown = await ask(`H${one.toString(16)},${other.toString(16)}`);
        expect(shown).toEqual([`${word(one + other)} ${word(one - other)}`]);
      }),
      { numRuns: 25 },
    );
  });

  test("L", async () => {
    const { system, terminal } = await onBareBoard();
    await terminal.press("LEZLDH1,1\r");
    expect(await printedTexts(system, 129)).toEqual(["\r\n>Z\r\nEFFF\r\n>LD\r\n"]);
  });

  test("P, S and T", async () => {
    const { ask, terminal } = await onBareBoard();
    const text = "The quick brown fox jumped over a byte.\rBoy was he surprised.";
    expect(await terminal.press(`P1000\r${text}x\b\x04`)).toMatch(/\r\n103D\r\n>$/);
    expect(await terminal.press("S1000   79         \r")).toBe(
      "S1000 54- 68- 65-79 20- 71- 75- 69- 63- \r\n1008 6B- 20- 62- 72-\r\n>",
    );
    expect(await ask("T1000,100F")).toEqual(["1000 Thy quick brown "]);
    expect(await terminal.press("S1003\r\b\r")).toBe("S1003 20-\r\n1002 79-\r\n>");
  });

  test("Q", async () => {
    const { terminal } = await onBareBoard();
    expect(await terminal.type("QI70")).toBe("QI70 11111111\r\n>");
    expect(await terminal.type("QO71,7")).toBe("QO71,7\r\n>");
    expect(await terminal.type("QO2,23")).toBe("QO2,23#\r\n>");
  });

  test("X and X'", async () => {
    const { ask, terminal, registers, memory } = await onBareBoard();
    await terminal.type("XP ADC2");
    Object.assign(registers, { af: 0x1844, bc: 0xaa28, de: 0xa9fa, hl: 0xac41, sp: 0xac96 });
    Object.assign(registers, { alternateAf: 0x0194, alternateBc: 6, alternateDe: 4 });
    Object.assign(registers, { alternateHl: 0x042a, ix: 0x0219, iy: 0x01fb, r: 0x45 });
    memory.writeByte(0x042a, 0x3e);
    expect([...(await ask("X")), ...(await ask("X'"))]).toEqual([
      "A=18 B=AA C=28 D=A9 E=FA F=44 H=AC L=41 M=00 P=ADC2 S=AC96 I=00",
      "A=01 B=00 C=06 D=00 E=04 F=94 H=04 L=2A M=3E X=0219 Y=01FB R=45",
    ]);
    expect(await terminal.type("XA    00       F000")).toBe(
      "XA 18- AA- 28- A9-00 FA- 44- AC- 41- 00- ADC2- AC96-F000\r\n>",
    );
    expect(await ask("X")).toEqual([
      "A=18 B=AA C=28 D=00 E=FA F=44 H=AC L=41 M=00 P=ADC2 S=F000 I=00",
    ]);
    await terminal.type("X'L 11 22 3344");
    expect([registers.alternateHl, memory.readByte(0x411), registers.ix]).toEqual([
      0x0411, 0x22, 0x3344,
    ]);
  });

  test("Y", async () => {
    const { ask, memory } = await onBareBoard();
    const places = ["0836", "0979", "1703", "231C"];
    places.forEach((place) => memory.write(parseInt(place, 16), [0xcd, 0x1e, 0xf0]));
    memory.write(0x3000, [0xcd, 0x1e, 0xf1]);
    expect(await ask("YCD,1E,F0")).toEqual(places);
    expect(await ask(`Y${"77,".repeat(254)}77`)).toEqual([]);
  });
});

test("a mistake gets an asterisk, and nothing of its line is done", async () => {
  const { terminal, memory } = await onBareBoard();
  const lines = [
    "E",
    "DX,F0,FF,1",
    "F0,FF",
    "F10,0,1",
    "F0,1,2,3",
    "D0,1,0",
    "Y",
    "XZ",
    "QX",
    "LX",
  ];
  for (const line of [...lines, `Y${"1,".repeat(255)}1`, "M0,,1", "K41", "F0,FF,\x03"]) {
    expect(await terminal.type(line), line).toMatch(/^[^\r]*\*\r\n>$/);
  }
  expect(memory.bytes.subarray(0, 0x10000).every((byte) => byte === 0)).toBe(true);
});

test("U lists, N steps and O steps over", async () => {
  const { ask, terminal, memory } = await onBareBoard();
  memory.write(0x100, z80(" ld b,5\n call twice\n halt\ntwice: inc b\n inc b\n ret"));
  expect(await ask("U100,105")).toEqual([
    "0100 06 05       LD B,05H",
    "0102 CD 06 01    CALL 0106H",
    "0105 76          HALT",
  ]);
  await terminal.type("XP 100 8000");
  expect(await terminal.press("N")).toMatch(/B=05 .*P=0102 .*\r\n0102 CD 06 01 +CALL 0106H\r\n>$/);
  expect(await terminal.press("O")).toMatch(/B=07 .*P=0105 /);
  expect(await terminal.press("N")).toContain("P=0106");
  expect(await ask("U")).toHaveLength(16);
});

test("it works with no master, and boots when one comes", async () => {
  const system = startSystem();
  const connect = connectInProcess(system, system.operator);
  let attach = () => {};
  const terminal = new TestTerminal((listener) => {
    let channel;
    attach = () => (channel = connect(listener));
    return {
      send: (message) => channel.send(message),
      close: (code, reason) => channel.close(code, reason),
    };
  });
  await terminal.untilShown("*");
  terminal.memory.write(0x100, z80(" ld a,23h\n out (2),a\n ret"));
  terminal.slave.type(bytesOf("abc\x18CI32\rG100\r"));
  await terminal.untilShown("CI32 *\r\n>G100\r\n#\r\n@FFC0\r\n>");
  attach();
  expect(await terminal.press("B")).toMatch(/1>$/);
});

describe("the trap key", () => {
  test("leaves registers, memory and a half-typed line as they were", async () => {
    const { terminal } = await startCpm({ "NOTE.TXT": "kept" });
    const { memory, registers } = terminal.slave.machine;
    const state = () => [textOf(memory.read(0, 0x10000)), registers.af, registers.sp, registers.r];
    await terminal.press("TYPE NO");
    const before = state();
    expect(await terminal.press(TRAP)).toMatch(TRAPPED);
    expect((await reply(terminal, "U"))[0]).toContain("FIRMWARE executive.input");
    await terminal.type("D0,FF\rYC3,6\rX'\rCI0\rG");
    expect(state()).toEqual(before);
    expect(await terminal.type("TE.TXT")).toContain("kept");
  });

  test.each([
    ["call 11", "wait: ld c,11\n call 5\n or a\n jr z,wait\n ld c,1\n jp 5"],
    ["the port", "wait: in a,(3)\n rrca\n jr nc,wait\n in a,(2)\n out (2),a\n ret"],
  ])("stops a program that polls %s, which never sees it", async (_, source) => {
    const { terminal } = await startCpm({ "POLL.COM": source });
    await terminal.type("POLL");
    expect(await terminal.press(TRAP)).toMatch(TRAPPED);
    expect(await terminal.press("G\rk")).toBe("G\r\nk\r\nA>");
  });

  test("works under MicroDoZ, and in a running baZic program whose type-ahead is kept", async () => {
    const { terminal } = await atPrompt();
    expect(await terminal.press(TRAP)).toMatch(TRAPPED);
    await terminal.type("G\rBAZIC10,5\r10 IF EXAM(30000)<>77 THEN 10\r20 PRINT 6*7");
    terminal.slave.type(bytesOf(`RUN\rahead${TRAP}`));
    await terminal.until(() => TRAPPED.test(terminal.output));
    expect(await terminal.type("F7530,7530,4D\rG")).toMatch(/42.*ahead$/s);
  });

  test("can be changed until a reset, or turned off", async () => {
    const { terminal } = await startCpm();
    await terminal.press(`${TRAP}K1\rG\r`);
    expect(await terminal.press(TRAP)).toBe("^\\");
    expect(await terminal.press("\x01")).toMatch(TRAPPED);
    await terminal.reset();
    expect(await terminal.press(TRAP)).toMatch(TRAPPED);
    await terminal.type("G");
    terminal.slave.allowTrapKey(false);
    expect(await terminal.press(TRAP)).toBe("^\\");
  });
});
