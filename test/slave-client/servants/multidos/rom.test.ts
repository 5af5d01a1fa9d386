import { describe, expect, test } from "vitest";
import { callZ80, startMultidos } from "../../../support/multidos.ts";

const DATA = 0x8000;
const SHOW_ACCUMULATOR = "call 0FBDh / jp 2B75h";
const TWO_IN_REGISTERS = "ld bc,8200h / ld de,0";
const TEN_IN_ACCUMULATOR = "ld bc,8420h / ld de,0 / call 09B4h / call 0AEFh";
const integerIn = (value: number) => `ld hl,${value} / ld (4121h),hl / call 0A9Dh`;

describe.each(["1", "3"])("model %s", (model) => {
  test("arithmetic", async () => {
    const { terminal } = await startMultidos(model);
    const examples = [
      ["ld de,300 / ld hl,45 / call 0BC7h", " 255"],
      ["ld de,300 / ld hl,200 / call 0BF2h", " 60000"],
      ["ld de,1 / ld hl,4 / call 2490h", " .25"],
      [`${TEN_IN_ACCUMULATOR} / ${TWO_IN_REGISTERS} / call 0713h`, "-8"],
      [`${TEN_IN_ACCUMULATOR} / ${TWO_IN_REGISTERS} / call 08A2h`, " .2"],
      [`${TEN_IN_ACCUMULATOR} / call 09A4h / pop bc / pop de / call 0847h`, " 100"],
      [`${TEN_IN_ACCUMULATOR} / call 0809h`, " 2.30259"],
      [`${integerIn(81)} / call 13E7h`, " 9"],
      ["ld hl,text / call 0E6Ch / call 0B37h / jr on\ntext: db '-1.5',0\non: nop", "-2"],
    ];
    for (const [source, result] of examples) {
      expect(await callZ80(terminal, `${source} / ${SHOW_ACCUMULATOR}`), source).toBe(result);
    }
    const digits = `${integerIn(120)} / ld hl,${DATA} / ld bc,0C06h / call 132Fh / ld l,c / jp 2B75h`;
    expect(await callZ80(terminal, digits)).toBe("00120");
    expect(await callZ80(terminal, "ld de,1 / ld hl,0 / jp 2490h")).toContain("Division by zero");
  });

  test("RND throws a die", async () => {
    const { terminal, memory } = await startMultidos(model);
    await callZ80(
      terminal,
      `call 01D3h / ld ix,${DATA} / ld b,200
again: push bc / ${integerIn(6)} / call 14C9h / call 0A7Fh / ld (ix+0),l / inc ix / pop bc
       djnz again / ret`,
    );
    expect(new Set(memory.read(DATA, 200))).toEqual(new Set([1, 2, 3, 4, 5, 6]));
  });

  test("SET, POINT and RESET", async () => {
    const { terminal, memory } = await startMultidos(model);
    const plot = (request: number) =>
      callZ80(terminal, `ld a,${request} / push af / ld a,127 / push af / ld a,47 / jp 0150h`);
    await plot(0x80);
    await plot(0);
    expect([memory.readByte(0x3fff), memory.readWord(0x4121)]).toEqual([0xa0, 0xffff]);
    await plot(1);
    expect(memory.readByte(0x3fff)).toBe(0x80);
  });

  test("the drivers can be put back, and called at the Model I's addresses", async () => {
    const { terminal } = await startMultidos(model);
    await callZ80(
      terminal,
      "ld hl,0 / ld (401Eh),hl / call 69h\nagain: call 3E3h / or a / jr z,again / jp 33h",
    );
    expect(await terminal.press("k")).toBe("K");
  });

  test("a line of input ends in a zero", async () => {
    const { terminal } = await startMultidos(model);
    expect(await callZ80(terminal, "call 1BB3h / rst 10h / call 1E5Ah / ex de,hl / jp 0FAFh")).toBe(
      "? ",
    );
    expect(await terminal.type(" 42")).toBe(" 42\r\n42");
  });
});

test("the tape gives back the last recording, even after a reboot or EXIT, and says if it is blank", async () => {
  const { terminal } = await startMultidos();
  const block = (letter: string) => `call 287h / ld a,'${letter}' / call 264h / call 1F8h`;
  const play = "call 296h / call 235h / call 33h";
  expect(await callZ80(terminal, `${play} / ret`)).toContain("Nothing has been saved on the tape.");
  await terminal.press(" ");
  await callZ80(terminal, `${block("X")} / ret`);
  await terminal.type("");
  await callZ80(terminal, `${block("A")} / ${block("B")} / jp 0`);
  expect(await callZ80(terminal, `${play} / ${play} / ${play} / ret`)).toBe("ABA");

  await terminal.type("EXIT");
  await terminal.type("MULTIDOS,5");
  expect(await terminal.type("DIR")).toContain("CASSETTE/CAS");
  expect(await callZ80(terminal, `${play} / ${play} / ret`)).toBe("AB");
});
