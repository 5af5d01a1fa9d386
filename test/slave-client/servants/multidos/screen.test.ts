// MULTIDOS at an ANSI terminal, in virtual time.
import xterm from "@xterm/headless";
import { expect, onTestFinished, test, vi } from "vitest";
import { connectInProcess } from "#server/system/in-process-channel";
import { KeyCode } from "#slave-client/board/key-codes";
import { glyphOf } from "#slave-client/servants/trs80/glyphs";
import { MODELS } from "#slave-client/servants/trs80/models";
import { DEFAULT_TERMINAL_SETTINGS, Terminal } from "#slave-client/terminal";
import { ORIGIN, startMultidosSystem } from "../../../support/multidos.ts";
import { z80 } from "../../../support/test-system.ts";
import { VirtualTime } from "../../../support/virtual-time.ts";

const LOG = 0x8000;
/** Logs each change of the arrows' row. */
const LOG_ROW = `
        ld hl,${LOG} / ld b,0
look:   ld a,(3840h) / cp b / jr z,look
        ld b,a / ld (hl),a / inc hl / ld (hl),0FFh / jr look`;

async function openScreen() {
  const system = startMultidosSystem();
  const time = new VirtualTime();
  const glass = new xterm.Terminal({ cols: 80, rows: 24, allowProposedApi: true });
  const frames = { count: 0 };
  const terminal = new Terminal(
    {
      now: time.now,
      schedule: time.schedule,
      write: (text) => {
        frames.count++;
        glass.write(text);
      },
      statusChanged: () => {},
    },
    connectInProcess(system, system.operator),
    DEFAULT_TERMINAL_SETTINGS,
  );
  onTestFinished(() => terminal.dispose());
  const { slave } = terminal;

  async function text() {
    await new Promise<void>((resolve) => glass.write("\0", resolve));
    const { active } = glass.buffer;
    const rows = Array.from({ length: 24 }, (_, row) => active.getLine(active.baseY + row)!);
    return rows.map((row) => row.translateToString(true)).join("\n");
  }
  async function type(input: string, expected: RegExp) {
    terminal.type(input);
    const shows = async () => {
      await time.advance(100);
      expect(await text()).toMatch(expected);
      expect(slave.status.isWaitingForKey).toBe(true);
    };
    await vi.waitFor(shows, { timeout: 4000, interval: 1 });
  }
  async function run(source: string) {
    slave.machine.memory.write(ORIGIN, z80(` org ${ORIGIN}\n ${source.replaceAll(" / ", "\n ")}`));
    slave.machine.keyboard.isAwaited = false;
    slave.machine.scheduler.interruptWith(ORIGIN);
    terminal.type("");
    await time.advance(50);
  }
  function log() {
    const bytes = [...slave.machine.memory.read(LOG, 32)];
    return bytes.slice(0, bytes.indexOf(0xff));
  }

  await type("", /\d>/);
  await type("MULTIDOS,5 3\r", /^MULTIDOS\s*$/m);
  return { terminal, slave, time, glass, frames, text, type, run, log };
}

test("Zapple, EXIT and reset give the CRT back, and so does leaving", async () => {
  const { terminal, slave, glass, type, text } = await openScreen();
  const screen = () => glass.buffer.active.type;
  await type("ABC\x1b[D", /^AB\s*$/m);
  expect(screen()).toBe("alternate");
  await type("\x1c", /\d>MULTIDOS/);
  expect(screen()).toBe("normal");
  await type("G\r", /^AB\s*$/m);
  await type("\x1b[1;2DEXIT\r", /\d>\s*$/);
  expect([screen(), slave.status.speed]).toEqual(["normal", "full"]);

  await type("MULTIDOS,5 4\r", /Model 4/);
  slave.reset();
  await type("", /\d>\s*$/);
  await type("MULTIDOS,5 esoteric\r", /^ESOTERIC\s*$/m);
  terminal.dispose();
  expect(await text()).toContain(">MULTIDOS,5 esoteric");
  expect(screen()).toBe("normal");
});

test("it starts at its own speed, which other settings leave alone", async () => {
  const { terminal, slave } = await openScreen();
  terminal.configure({ ...DEFAULT_TERMINAL_SETTINGS, backspace: "del", crt: "z19" });
  expect(slave.status).toMatchObject({ speed: "period", periodMegahertz: 2.03 });
  slave.setSpeed("full");
  expect(slave.status.speed).toBe("full");
});

test("the prompt costs nothing, and a moving picture comes about sixty times a second", async () => {
  const { time, frames, run } = await openScreen();
  await time.advance(500);
  expect(time.isIdle).toBe(true);
  await run("di\nagain: ld hl,(3C00h) / inc hl / ld (3C00h),hl / jr again");
  frames.count = 0;
  await time.advance(1000);
  expect(frames.count).toBeGreaterThan(54);
  expect(frames.count).toBeLessThan(70);
});

test("keys that are held and typed go down once, together, and for as long as they are held", async () => {
  const { terminal, slave, time, run, log } = await openScreen();
  await run(LOG_ROW);
  slave.holdKeys([KeyCode.left]);
  terminal.type("\x1b[D");
  await time.advance(30);
  slave.holdKeys([KeyCode.left, 0x20]);
  terminal.type("  ");
  await time.advance(100);
  slave.holdKeys([]);
  await time.advance(600);
  expect(log()).toEqual([0x20, 0xa0, 0]);
  expect(slave.machine.keyboard.hasKey).toBe(false);
});

test("a terminal's repeats are one long press of an arrow, and two presses of ENTER", async () => {
  const { terminal, time, run, log } = await openScreen();
  await run(LOG_ROW);
  terminal.type("\x1b[A\x1b[A\x1b[A\r\r");
  await time.advance(800);
  expect(log()).toEqual([0x08, 0, 1, 0, 1, 0]);
});

test("a program that loads over the video DCB gets no cursor from it", async () => {
  const { run, glass, text } = await openScreen();
  let isHidden = false;
  for (const final of "hl") {
    glass.parser.registerCsiHandler({ prefix: "?", final }, ([mode]) => {
      isHidden = mode === 25 ? final === "l" : isHidden;
      return false;
    });
  }
  await run("ld a,15 / call 33h / ld a,'X' / ld (4022h),a / di / halt");
  await text();
  expect(isHidden).toBe(true);
});

test("the Model III's character sets", () => {
  const glyphs = (codes: number[], isAlternate = false) =>
    codes.map((code) => glyphOf(code, MODELS["3"], isAlternate)).join("");
  expect(glyphs([0x01, 0x1e, 0x5b, 0x7f, 0xbf, 0xc0, 0xdf, 0xef, 0xfa, 0xff])).toBe("£Ç[±█♠ω©♀⌂");
  expect(glyphs([0xc0, 0xd1, 0xff], true)).toBe("¥ｱﾟ");
});
