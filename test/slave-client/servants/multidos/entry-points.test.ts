// "Entry Points for ESOTERIC", on every model.
import { describe, expect, test } from "vitest";
import { readTrap } from "#slave-client/board/traps";
import { addressesOf } from "#slave-client/servants/trs80/entry-points";
import { MODEL_NAMES, MODELS } from "#slave-client/servants/trs80/models";
import { callZ80 } from "../../../support/multidos.ts";
import { openDesk } from "./commands/desk.ts";

const BUFFER = 0x9000;
const SAVED = 0x8000;
const ZERO_FLAG = 0x40;

/** Where a label leads, if not to a routine of its own name. */
const LEADS_TO = {
  SUPV: "restart",
  STKEY: "nothing",
  GETKI: "GETBT",
  GETSI: "GETBT",
  PUTVO: "PUTBT",
  PUTPR: "PUTBT",
  PUTSO: "PUTBT",
  GTDCC: "GTDCT",
};
const PLAIN_CODE = { WHERE: [0xe1, 0xe9], DOTIT: [0xc9] };

/** Follows JP and JR, past LD DE,nn and LD A,C, to a trap. */
function routineAt(memory, address: number) {
  const offset = (memory.readByte(address + 1) << 24) >> 24;
  const next = {
    0xc3: memory.readWord(address + 1),
    0x18: address + 2 + offset,
    0x11: address + 3,
    0x79: address + 1,
  }[memory.readByte(address)];
  return next === undefined ? readTrap(memory, address + 2)?.name : routineAt(memory, next);
}

describe.each(MODEL_NAMES)("model %s", (model) => {
  const at = addressesOf(model);
  const { hasRom, system, tStatesPerMs } = MODELS[model];

  async function openBench() {
    const desk = await openDesk(model);
    const { terminal, memory } = desk;
    /** The registers that the code leaves. */
    async function call(source: string) {
      await callZ80(
        terminal,
        `${source} / ld (${SAVED}),hl / ld (${SAVED + 2}),de / ld (${SAVED + 4}),bc
         push af / pop hl / ld (${SAVED + 6}),hl / ret`,
      );
      const [hl, de, bc, af] = [0, 2, 4, 6].map((offset) => memory.readWord(SAVED + offset));
      return { hl, de, bc, a: af >> 8, isZero: (af & ZERO_FLAG) !== 0 };
    }
    return { ...desk, call };
  }

  test("every routine of the table is planted", async () => {
    const { memory } = await openDesk(model);
    const labels = Object.keys(at);
    const routines = labels.slice(0, labels.indexOf("IRAM"));
    expect(routines).toContain("GETDT");
    for (const label of routines.filter((each) => at[each] !== undefined)) {
      const code = PLAIN_CODE[label];
      const found = code ? [...memory.read(at[label], code.length)] : routineAt(memory, at[label]);
      expect(found, label).toEqual(code ?? `trs.${LEADS_TO[label] ?? label}`);
    }
  });

  test("DIVID, WHERE, DELAY and RST 28H", async () => {
    const { call, terminal } = await openBench();
    const divide = (divisor) => call(`ld hl,1000 / ld a,${divisor} / call ${at.DIVID}`);
    expect([await divide(7), await divide(0)]).toMatchObject([{ hl: 142, a: 6 }, { hl: 0xffff }]);
    if (at.WHERE !== undefined) {
      expect(await call(`call ${at.WHERE}`)).toMatchObject({ hl: 0x7003 });
    }

    const { scheduler } = terminal.slave.machine;
    const halfASecond = { 1: 0x8544, 3: 0x83ff, max80: 0x8790, 4: 0x7bc0, esoteric: 0x7bc0 }[model];
    const start = scheduler.tStates;
    const delayed = await call(`di / ld bc,${halfASecond} / call ${at.DELAY} / ei`);
    expect(delayed).toMatchObject({ bc: 0, a: 0, isZero: true });
    expect((scheduler.tStates - start) / tStatesPerMs).toBeCloseTo(500, -1);

    const overlay = (code) =>
      call(`ld hl,0 / jr go\nload: ld a,${code} / rst 28h / inc hl / ret\ngo: call load`);
    expect(await overlay(0x93)).toMatchObject({ hl: 0, a: 31, isZero: false });
    expect(await overlay(1)).toMatchObject({ hl: 0, a: 1 });
  });

  test("the floppy routines keep the registers, and DIRWT writes the directory", async () => {
    const { call, run } = await openBench();
    const calls = [at.MOTON, at.LWAIT, at.ADRQ, at.FIXDT].filter(Boolean).join(" / call ");
    const kept = await call(`ld bc,100h / ld de,2 / ld hl,3 / ld iy,${at.DCT} / call ${calls}`);
    expect(kept).toMatchObject({ bc: 0x100, de: 2, hl: 3 });

    const onGat = `ld c,0 / call ${at.GETDT} / ld e,0 / ld hl,${BUFFER}`;
    const rename = `ld a,'M' / ld (${BUFFER + 0xd0}),a`;
    const written = await call(`${onGat} / call ${at.DIRRD} / ${rename} / call ${at.DIRWT}`);
    expect(written).toMatchObject({ a: 0, isZero: true });
    expect(await run("DIR")).toMatch(/^0 MLICE-T/);
  });

  test("GRDUM prints the screen's graphics, and JKL full stops for them", async () => {
    const { call, run, text, memory } = await openBench();
    await run("ROUTE PR SHOT/TXT,CLS");
    memory.write(MODELS[model].videoStart, [0xbf, "Q".charCodeAt(0)]);
    await call(`call ${at.GRDUM} / call ${at.JKL}`);
    await run("ROUTE");
    expect(text("SHOT/TXT").match(/.Q/g)).toEqual(["\xbfQ", ".Q"]);
  });

  if (hasRom) {
    return;
  }

  test("the manual's test of TODOS finds no BASIC to abort", async () => {
    const { memory } = await openDesk(model);
    expect(memory.readByte(at.TODOS + 2)).toBe(at.DOS >> 8);
  });

  test("STATP, MXLIN, FIXRR and BEE0", async () => {
    const { call, memory } = await openBench();
    expect(await call(`or 1 / call ${at.STATP}`)).toMatchObject({ isZero: true });
    if (system === "MULTIDOS") {
      const size = (width) => call(`ld a,${width} / call ${at.SUPV} / ld e,0 / call ${at.MXLIN}`);
      expect(await size(1)).toMatchObject({ a: 64, de: 16 << 8 });
      expect(await size(2)).toMatchObject({ a: 80, de: 24 << 8 });
    }
    const hl = { max80: 0x3243, 4: 0x3e43, esoteric: 0xfe43 }[model];
    expect(await call(`ld bc,1403h / call ${at.FIXRR}`)).toMatchObject({ hl });
    if (at.BEE0 !== undefined) {
      expect(routineAt(memory, memory.readWord(at.BEE0))).toBe("trs.beep");
    }
  });

  test("STKEY's routine sees a line's first key, and may leave LINE", async () => {
    const { terminal, memory } = await openDesk(model);
    await callZ80(
      terminal,
      `ld hl,first / ld (${at.STKEY + 1}),hl
again: ld hl,${BUFFER} / ld b,5 / call ${at.LINE} / jr again
first: cp '!' / ret nz / pop de / pop hl / pop de / ld (${SAVED}),hl / jp ${at.TODOS}`,
    );
    expect(await terminal.type("A!")).not.toContain(system);
    expect(await terminal.press("!")).toContain(system);
    expect(memory.readWord(SAVED)).toBe(BUFFER);
  });
});
