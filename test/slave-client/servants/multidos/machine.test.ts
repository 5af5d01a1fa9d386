import { describe, expect, test } from "vitest";
import { connectInProcess } from "#server/system/in-process-channel";
import { KeyCode } from "#slave-client/board/key-codes";
import { addressesOf } from "#slave-client/servants/trs80/entry-points";
import { MODEL_NAMES, MODELS } from "#slave-client/servants/trs80/models";
import { callZ80, startMultidos, startMultidosSystem } from "../../../support/multidos.ts";
import { TestTerminal } from "../../../support/test-system.ts";

const RESULT = 0x8000;
const textAt = (memory, address, length) => String.fromCharCode(...memory.read(address, length));

describe.each(MODEL_NAMES)("model %s", (model) => {
  const at = addressesOf(model);
  const { videoStart, keyboardStart, system } = MODELS[model];

  test("boots to its prompt, with the sign-on in video RAM", async () => {
    const { terminal, signOn, memory } = await startMultidos(model);
    expect(signOn).toMatch(new RegExp(`\r\n${system}\r\n$`));
    expect(textAt(memory, videoStart, 8)).toBe(system);
    expect(terminal.slave.status.servant).toBe(system);
  });

  test("LINE, VOD and PUTVO are at its own addresses", async () => {
    const { terminal, memory } = await startMultidos(model);
    await callZ80(
      terminal,
      `ld hl,${RESULT} / ld b,5 / call ${at.LINE} / ld a,b / add a,'0' / call ${at.PUTVO} / call ${at.VOD} / ret`,
    );
    expect(await terminal.press("ab\bcdefgh\r")).toBe("AB\b \bCDEF\r\n5ACDEF\r\n");
    expect(textAt(memory, RESULT, 6)).toBe("ACDEF\r");
  });

  test("a typed key shows in the matrix, and is then gone", async () => {
    const { terminal, memory } = await startMultidos(model);
    await callZ80(
      terminal,
      `\ndown: ld a,(${keyboardStart + 0x10}) / or a / jr z,down / ld (${RESULT}),a
       ld a,(${keyboardStart + 0x80}) / ld (${RESULT + 1}),a
up:    ld a,(${keyboardStart + 0xff}) / or a / jr nz,up / ret`,
    );
    await terminal.press("#");
    expect([...memory.read(RESULT, 2)]).toEqual([0b1000, 1]);
    expect(await terminal.type("")).not.toContain("#");
  });

  test("a task runs at every tick until it is deleted, and the interrupted registers stay", async () => {
    const { terminal, memory } = await startMultidos(model);
    await callZ80(
      terminal,
      `ld a,2 / ld de,task / call ${at.IUS} / ld bc,1234h / ld ix,${RESULT}
wait:  ld a,(ix+0) / cp 3 / jr c,wait
       di / ld (${RESULT + 1}),bc / ld a,2 / call ${at.DUS} / ld (ix+0),0 / ei / halt / halt / ret
task:  ld ix,${RESULT} / inc (ix+0) / ld bc,0 / ld ix,0 / ret`,
    );
    expect([...memory.read(RESULT, 3)]).toEqual([0, 0x34, 0x12]);
  });

  test("GTIME and GDATE give the time in RAM", async () => {
    const { terminal, memory } = await startMultidos(model);
    memory.write(at.TIME, [0, 21, 22, 84, 8, 11]);
    await callZ80(terminal, `ld hl,${RESULT} / call ${at.GDATE} / call ${at.GTIME} / ret`);
    expect(textAt(memory, RESULT, 16)).toMatch(/^11\/08\/8422:21:\d\d$/);
  });

  test("a call into ROM that we lack stops, and names its address", async () => {
    const { terminal } = await startMultidos(model);
    expect(await callZ80(terminal, "call 0300h")).toContain("called 0300H");
    expect(await terminal.press(" ")).toContain(`\r\n${system}\r\n`);
  });
});

describe("the video driver", () => {
  const show = (terminal, codes) =>
    callZ80(terminal, `${codes.map((code) => `ld a,${code} / call 33h`).join(" / ")} / ret`);
  const codesOf = (text) => [...text].map((character) => character.charCodeAt(0));

  test.each([
    ["cursor moves", "AB\x18\x18C\x19D\x1a\x1dE\x1bF", "CFD", "E"],
    ["space compression", "A\xc3B", "A   B", ""],
    ["special characters", "\x15\xc3B", "\xc3B", ""],
    ["a wide display", "\x17AB", "A B", ""],
    ["erasing a line", "ABC\rDEF\x1c\x19\x1e", "A", "DEF"],
    ["a new line, which is erased", "A\rDEF\x1c\r", "A", ""],
    ["rubbing out", "ABC\b\b", "A", ""],
  ])("%s", async (_, text, ...rows) => {
    const { terminal, memory } = await startMultidos();
    await show(terminal, codesOf(`\x1c\x1f${text}`));
    expect([0x3c00, 0x3c40].map((row) => textAt(memory, row, 64).trimEnd())).toEqual(rows);
  });

  test("scrolls beneath the protected lines, and pages the Model 4's 80 by 24", async () => {
    const { terminal, memory } = await startMultidos("4");
    await terminal.type("V80");
    await show(terminal, codesOf("\x1c\x1fA\rB\rC"));
    memory.writeByte(0x4015 + 7, 1);
    await callZ80(terminal, `ld bc,1403h / call 44FAh / ld (${RESULT}),hl / ret`);
    expect([memory.readWord(RESULT), memory.readByte(0x5a)]).toEqual([0x3e43, 0x84]);
    await show(terminal, codesOf("Z\r\r\r\r"));
    expect(textAt(memory, 0x3e43 - 80, 1)).toBe("Z");
    await show(terminal, [0x1c]);
    expect([0, 80].map((row) => textAt(memory, 0x3c00 + row, 1))).toEqual(["A", "C"]);
  });

  test.each([
    ["max80", 0x3243],
    ["esoteric", 0xfe43],
  ])("FIXRR on %s gives the manual's address", async (model, address) => {
    const { terminal, memory } = await startMultidos(model);
    await terminal.type("V80");
    await callZ80(
      terminal,
      `ld bc,1403h / call ${addressesOf(model).FIXRR} / ld (${RESULT}),hl / ret`,
    );
    expect(memory.readWord(RESULT)).toBe(address);
  });

  test("what a program draws by itself is told when it waits", async () => {
    const { terminal } = await startMultidos();
    const shown = await callZ80(terminal, "call 1C9h / ld hl,4948h / ld (3C42h),hl / jp 49h");
    expect(shown).toBe("\r\n  HI\r\n");
  });
});

test("the ROM cannot be written, and all of the top of memory can", async () => {
  const { terminal, memory } = await startMultidos();
  memory.fill(0xf000, 0x1000, 0xff);
  await callZ80(terminal, "xor a / ld (0033h),a / ret");
  terminal.slave.sendBreak();
  expect(await terminal.type("NOTHING")).toContain("NOTHING\r\n");
  expect(memory.read(0xf000, 0x1000).every((byte) => byte === 0xff)).toBe(true);
});

test("held keys show in the matrix together", async () => {
  const { terminal, memory } = await startMultidos();
  terminal.slave.holdKeys([KeyCode.left, 0x20]);
  await callZ80(terminal, `ld a,(3840h) / ld (${RESULT}),a / ret`);
  expect(memory.readByte(RESULT)).toBe(0b1010_0000);
});

test("a driver put in front of the keyboard's is used by the DOS", async () => {
  const { terminal } = await startMultidos();
  await callZ80(
    terminal,
    `ld hl,(4016h) / ld (old+1),hl / ld hl,old / ld (4016h),hl / ret
old:   call 0 / cp 'A' / ret nz / inc a / ret`,
  );
  expect(await terminal.press("aca")).toBe("BCB");
});

test.each([
  [1, KeyCode.f1],
  [6, KeyCode.shiftF1 + 2],
])("SUPV gives F%i a routine", async (number, key) => {
  const { terminal } = await startMultidos("4");
  await callZ80(terminal, `ld a,3 / ld b,${number} / ld de,key / jp 0\nkey: ld a,'!' / ret`);
  expect(await terminal.press(String.fromCharCode(key))).toBe("!");
});

test.each([
  ["3", 0],
  ["4", 1],
])("on model %s, video code 7 rings the bell %i times", async (model, expected) => {
  const system = startMultidosSystem();
  let beeps = 0;
  const video = { showFrame() {}, beep: () => beeps++ };
  const terminal = new TestTerminal(connectInProcess(system, system.operator), video);
  await terminal.untilWaiting();
  await terminal.type(`MULTIDOS,5 ${model}`);
  await callZ80(terminal, "ld a,7 / call 33h / ret");
  expect(beeps).toBe(expected);
});

test("EXIT gives the board back", async () => {
  const { terminal } = await startMultidos();
  await terminal.type("EXIT");
  expect(await terminal.type("LI 5")).toContain("SEGMENT");
});
