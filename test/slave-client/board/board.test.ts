import { describe, expect, onTestFinished, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { Slave } from "#slave-client/slave";
import { startSystem, z80 } from "../../support/test-system.ts";
import { VirtualTime } from "../../support/virtual-time.ts";

/** A board on virtual time that has booted into the program. The screen starts at its Control-B. */
async function running(source, speed = "full", hasViewer = false) {
  const system = startSystem({ turnkey: "PROG,5" });
  system
    .files(system.operator, "SYSTEM")
    .put("prog.com", z80(` ld a,2\n out (2),a\n${source}`), { replace: false });
  const time = new VirtualTime();
  const screen = { text: "" };
  const host = {
    hasViewer,
    now: time.now,
    schedule: time.schedule,
    display: (bytes) => (screen.text = (screen.text + textOf(bytes)).replace(/^[^]*\x02/, "")),
    statusChanged() {},
  };
  const slave = new Slave(host, connectInProcess(system, system.operator));
  onTestFinished(() => slave.dispose());
  slave.setSpeed(speed);
  while (slave.machine.memory.readWord(0x100) !== 0x023e) {
    await time.advance(0.5);
  }
  return { slave, time, screen, tStates: () => slave.machine.scheduler.tStates };
}

/** Polls the keyboard through the executive, does `work` each time round, and echoes keys. */
const polling = (work = "") => `
poll:   ${work}
        ld hl,table
        xor a
        call 0F003h
        jp nc,poll
        out (2),a
        jp poll
table:  db 2
count:  ds 32,0`;

const COUNT = `ld hl,count
carry:  inc (hl)
        inc hl
        jr z,carry`;

// Like a game that stirs its random seed: a long time in little code.
const STIR = `${COUNT}
        ld b,200
pause:  djnz pause`;

// Like an interpreter: a statement changes few bytes, but is a lot of code.
const WORK = COUNT + "\n nop".repeat(200);

describe("speed", () => {
  test("period speed is 4 MHz, and full speed can be chosen while it runs", async () => {
    const { slave, time, tStates } = await running("here: jr here", "period");
    const start = tStates();
    await time.advance(2000);
    expect((tStates() - start) / 8_000_000).toBeCloseTo(1, 1);
    slave.setSpeed("full");
    await time.advance(1);
    expect(tStates() - start).toBeGreaterThan(50_000_000);
  });

  test("after a stall the board does not race to catch up", async () => {
    const { time, tStates } = await running("here: jr here", "period");
    const start = tStates();
    time.time += 60_000;
    await time.advance(100);
    expect(tStates() - start).toBeLessThan(1_000_000);
  });

  test("an endless loop can be reset, even with interrupts off", async () => {
    const { slave, time } = await running(" di\nhere: jr here", "period");
    const readByOneBoot = slave.status.sectorsRead;
    slave.reset();
    await time.advance(100);
    expect(slave.status.sectorsRead).toBe(2 * readByOneBoot);
  });

  test("the board stands still while its terminal is behind", async () => {
    const { slave, time, screen } = await running(
      "again: ld a,'x'\n out (2),a\n jr again",
      "period",
    );
    slave.setDisplayBusy(true);
    screen.text = "";
    await time.advance(500);
    expect(screen.text).toBe("");
    slave.setDisplayBusy(false);
    await time.advance(5);
    expect(screen.text).toMatch(/^x+$/);
  });
});

describe("waiting for a key", () => {
  const portPolling = "poll: in a,(3)\n rrca\n jr nc,poll\n in a,(2)\n out (2),a\n jr poll";

  test.each([
    ["through the executive", polling()],
    ["at the SIO's port", portPolling],
  ])("a program that polls %s runs nothing, and wakes at once", async (_how, source) => {
    const { slave, time, screen } = await running(source, "period");
    await time.advance(100);
    expect([time.isIdle, slave.status.isWaitingForKey]).toEqual([true, true]);
    slave.type(bytesOf("k"));
    await time.advance(1);
    expect(screen.text).toBe("k");
  });

  test.each([
    ["counts", COUNT],
    ["stirs", STIR],
    ["interprets INKEY$", `${WORK}\n ld hl,table\n xor a\n call 0F00Ch`],
  ])(
    "one that %s as it polls is slowed, once its time-outs have had their chance",
    async (_how, work) => {
      const { slave, time, tStates } = await running(polling(work), "period");
      await time.advance(4000);
      expect(slave.status.isWaitingForKey).toBe(false);
      await time.advance(8000);
      const start = tStates();
      await time.advance(1000);
      expect(slave.status.isWaitingForKey).toBe(true);
      expect(tStates() - start).toBeGreaterThan(0);
      expect(tStates() - start).toBeLessThan(1_200_000);
    },
  );

  test("at full speed, a person sees a long wait run at 4 MHz", async () => {
    const { time, tStates } = await running(polling(COUNT), "full", true);
    await time.advance(1000);
    expect(tStates()).toBeGreaterThan(7_000_000);
    expect(tStates()).toBeLessThan(10_000_000);
  });

  test("one that works as it polls is neither slowed nor fed pasted text", async () => {
    const { slave, time, screen, tStates } = await running(polling(WORK), "period");
    slave.paste(bytesOf("later\r"));
    await time.advance(12_000);
    expect(screen.text).toBe("");
    expect(tStates()).toBeGreaterThan(47_000_000);
  });

  test("a long paste arrives whole and in order", async () => {
    const { slave, time, screen } = await running(polling(COUNT));
    const text =
      Array.from({ length: 300 }, (_, line) => `line ${line} of many\r`).join("") +
      "x".repeat(9000);
    slave.paste(bytesOf(text));
    while (screen.text.length < text.length) {
      await time.advance(1);
    }
    expect(screen.text).toBe(text);
  });

  test("too much input is refused whole", async () => {
    const { slave } = await running("here: jr here", "period");
    expect([
      slave.type(new Uint8Array(4097)),
      slave.paste(new Uint8Array(1024 * 1024 + 1)),
    ]).toEqual([false, false]);
    expect([slave.machine.keyboard.hasKey, slave.status.isPasting]).toEqual([false, false]);
  });
});

describe("traps", () => {
  test("a stray ED FE is a no-op", async () => {
    const { time, screen } = await running(" db 0EDh,0FEh\n ld a,'k'\n out (2),a\n halt", "period");
    await time.advance(50);
    expect(screen.text).toBe("k");
  });

  test("a routine that this board lacks is named", async () => {
    const { time, screen } = await running(
      '#include "firmware.inc"\n firmware "later.thing"',
      "period",
    );
    await time.advance(50);
    expect(screen.text).toContain('NO ROUTINE "later.thing"');
  });
});
