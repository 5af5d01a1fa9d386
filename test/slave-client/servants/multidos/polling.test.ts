// With no screen, as under `mdzos run`: when a program that polls is taken to want a key.
import { expect, test } from "vitest";
import { callZ80, startMultidos } from "../../../support/multidos.ts";

const RESULT = 0x8000;

/** It never comes round, and changes too much for the board's own idle detector. */
const ANIMATE = `
        ld hl,(${RESULT}) / inc hl / ld (${RESULT}),hl
        ld a,l / or 80h / and 0BFh / ld hl,3D00h / ld (hl),a / ld de,3D01h / ld bc,127 / ldir`;

test.each([
  ["the matrix", "ld a,(3840h) / and 1 / jr z,again"],
  ["the matrix, for BREAK and then more", "ld a,(3840h) / cp 4 / ret z / cp 1 / jr nz,again"],
  ["the driver", "call 2Bh / cp 1 / ret z / cp 13 / jr nz,again"],
])("a game that animates while it polls %s stands still, and is fed a line", async (_, poll) => {
  const { terminal, memory } = await startMultidos();
  const title = await callZ80(
    terminal,
    `call 1C9h / ld hl,4F47h / ld (3C00h),hl\nagain: ${ANIMATE} / ${poll}
     ld a,'!' / call 33h / jp 49h`,
  );
  expect(title.match(/GO/g)).toHaveLength(1);
  expect(memory.readWord(RESULT)).toBeGreaterThan(1000);
  expect(await terminal.type("")).toContain("!");
});

test.each([
  ["AND", "ld a,(3840h) / and 4 / ret nz"],
  ["BIT", "ld a,(3840h) / bit 2,a / jp nz,0"],
  ["BIT at HL", "ld hl,3840h / bit 2,(hl) / ret nz"],
  ["the driver", "call 2Bh / dec a / ret z"],
])("a long count that checks BREAK by %s is left to finish", async (_, check) => {
  const { terminal } = await startMultidos();
  const shown = await callZ80(
    terminal,
    `ld ix,0\nagain: ld b,80\npause: djnz pause / ${check}
     ld de,1 / add ix,de / jr nc,again / ld a,'!' / jp 33h`,
  );
  expect(shown).toBe("!");
});

test("each screen is shown before the line that answers it, though all came at once", async () => {
  const { terminal } = await startMultidos();
  await callZ80(
    terminal,
    "call 1C9h / ld hl,3C00h / ld (hl),'A'\nagain: call 49h / inc (hl) / jr again",
  );
  expect(await terminal.type("\r\r")).toBe("B\r\nC\r\nD\r\n");
});

test.each(["jr self", "jp z,self", "jr nc,self"])(
  "a program that ends with %s shows its screen, and costs nothing",
  async (jump) => {
    const { terminal } = await startMultidos();
    const source = `call 1C9h / ld hl,4948h / ld (3C00h),hl / xor a\nself: ${jump}`;
    expect(await callZ80(terminal, source)).toBe("HI\r\n");
    expect(terminal.slave.machine.nextEvent).toBe(Infinity);
  },
);

test("a game that wipes its screen for every picture is shown with the picture", async () => {
  const { terminal } = await startMultidos();
  const shown = await callZ80(
    terminal,
    `call 1C9h / ld ix,${RESULT}
again: ld hl,3C00h / inc (ix+0) / ld a,(ix+0) / and 3 / jr nz,wipe / ld (hl),'X' / jr look
wipe:  ld (hl),' '
look:  ld a,(3840h) / ld b,0\npause: djnz pause
       ld hl,${RESULT + 1} / inc (hl) / ld de,${RESULT + 2} / ld bc,60 / ldir / jr again`,
  );
  expect(shown).toBe("X\r\n");
});

test("a loop that only BREAK can end is a wait", async () => {
  const { terminal } = await startMultidos();
  await callZ80(terminal, "\nagain: ld a,(3840h) / and 4 / jr z,again / ld a,'!' / jp 33h");
  expect(await terminal.press("\x03")).toContain("!");
});

test("at full speed, a program that repeats a held key gets each key once", async () => {
  const { terminal, memory } = await startMultidos();
  await callZ80(
    terminal,
    `ld hl,${RESULT}
again:  ld a,(3801h) / or a / jr z,again / ld (hl),a / inc hl / ld de,0
held:   ld a,(3801h) / or a / jr z,again / dec de / ld a,d / or e / jr nz,held / jr again`,
  );
  await terminal.type("ABBA");
  expect([...memory.read(RESULT, 5)]).toEqual([2, 4, 4, 2, 0]);
});
