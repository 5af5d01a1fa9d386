import { expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { MAX_TRACE_ENTRIES } from "#slave-client/debugger/trace";
import type { DebugRequest, DebugView } from "#slave-client/debugger/view";
import { z80 } from "../../support/test-system.ts";
import { startCpm, type Files } from "../servants/cpm/cpm-terminal.ts";

async function openDebugger(files: Files, turnkey = "BOOTCPM,5") {
  const { terminal } = await startCpm(files, undefined, { turnkey });
  let hear = (_: DebugView) => {};
  const send = (request: DebugRequest) => terminal.slave.debug(request, (view) => hear(view));
  const until = (isWanted: (view: DebugView) => boolean) =>
    new Promise<DebugView>((resolve) => (hear = (view) => isWanted(view) && resolve(view)));
  const untilStopped = () => until(({ state }) => state === "stopped");
  send({ type: "open" });
  return {
    terminal,
    send,
    until,
    start: (line: string) => (terminal.slave.type(bytesOf(`${line}\r`)), untilStopped()),
    press: (type: "run" | "step" | "stepOver" | "stop") => (send({ type }), untilStopped()),
  };
}

const linesOf = ({ trace }: DebugView) => trace.map(({ route, text }) => `${route}: ${text}`);

test("one disk read goes from the program to the master and back", async () => {
  const { terminal, send, start, press } = await openDebugger({ "NOTE.TXT": "Dear class" });
  send({ type: "setTrace", options: { showsConsole: false, stopsAtCalls: true } });
  expect(linesOf(await start("TYPE NOTE.TXT"))).toEqual([
    "program → CP/M: Call 15, open: NOTE.TXT",
  ]);
  expect((await press("run")).code[0].text).toBe("FIRMWARE cpm.bdos");
  const view = await press("step");
  expect(linesOf(view).slice(-4)).toEqual([
    "program → CP/M: Call 20, read sequential: NOTE.TXT",
    "slave → master: Command 1, disk access: read drive 1, sector 64",
    "master → slave: Command 1: 512 bytes",
    "CP/M → program: A=00 HL=0000",
  ]);
  expect(textOf(view.memory.bytes)).toMatch(/^Dear class/);
  send({ type: "close" });
  await terminal.untilShown("Dear class");
  const { scheduler, link } = terminal.slave.machine;
  expect([scheduler.observer, link.observer]).toEqual([undefined, undefined]);
});

test("breakpoints stop a program each time round, even on neighbouring instructions", async () => {
  const program = " ld b,2\nround: nop\n call back\n djnz round\nback: ret";
  const { terminal, send, start, press } = await openDebugger({ "LOOP.COM": program });
  [0x102, 0x103].forEach((address) => send({ type: "setBreakpoint", address, isSet: true }));
  const stops = [await start("LOOP")];
  for (const button of ["run", "stepOver", "run", "step", "step"] as const) {
    stops.push(await press(button));
  }
  expect(stops.map(({ registers }) => registers.pc - 0x100)).toEqual([2, 3, 6, 2, 3, 8]);
  send({ type: "close" });
  await terminal.untilWaiting();
  expect(await terminal.type("LOOP")).toMatch(/A>$/);
});

test("a loop that reads no key is stopped, patched and sent elsewhere", async () => {
  const program = " ld a,2Eh\n out (2),a\nstuck: jr stuck\n ld a,0\n out (2),a\n ret";
  const { terminal, send, press } = await openDebugger({ "STUCK.COM": program });
  terminal.slave.type(bytesOf("STUCK\r"));
  await terminal.until(() => terminal.output.endsWith("\n."));
  expect((await press("stop")).registers.pc).toBe(0x104);
  send({ type: "writeByte", address: 0x107, value: 0x21 });
  send({ type: "setRegister", name: "pc", value: 0x106 });
  send({ type: "run" });
  await terminal.untilShown(".!\r\nA>");
});

test("the panel sees Zapple's stop and can end it, and the trace has a limit", async () => {
  const program = " ld de,0AAAAh\n ld c,12\n call 5\n ld c,37\n call 5\n ld c,1\n jp 5";
  const { terminal, send, until } = await openDebugger({ "T.COM": program }, "BOOTTPM,5");
  await terminal.type("T");
  await terminal.press("\x1c");
  const view = await until(({ state }) => state === "monitor");
  expect(linesOf(view).at(-4)).toMatch(/^program → TPM-II: Call 37, seconds/);
  send({ type: "setTrace", options: { showsConsole: true, stopsAtCalls: false } });
  send({ type: "run" });
  expect(await terminal.type("xSTAT VAL:")).toMatch(/A>$/);
  expect((await until(() => true)).trace).toHaveLength(MAX_TRACE_ENTRIES);
});

test("MicroDoZ's calls are named", async () => {
  const { terminal, until } = await openDebugger({}, "");
  terminal.memory.write(0x100, z80(" ld c,31\n call 5\n jp 0"));
  await terminal.type("JP 100");
  expect(linesOf(await until(() => true)).join()).toContain("MicroDoZ: Call 31, bounds");
});
