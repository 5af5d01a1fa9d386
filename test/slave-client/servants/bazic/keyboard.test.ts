import { expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { openBazic } from "./bazic-terminal.ts";

const CONTROL_C = "\x03";

test.each([
  ["a loop", "20 GOTO 20"],
  ["a long pause", "20 PAUSE 1000"],
  ["a wait for a key", "20 A$=INCHAR$(0)"],
  ["INPUT", "20 INPUT A"],
  ["endless printing", '20 !"X",\\GOTO 20'],
  ["a polling loop", "20 IF NOT INSTAT(0) THEN 20\\GOTO 20"],
])("Control-C stops %s, even behind other keys", async (kind, line) => {
  const terminal = await openBazic();
  await terminal.start(`10 !"GO"\n${line}`);
  terminal.slave.type(bytesOf((kind === "a wait for a key" ? "" : "AB") + CONTROL_C));
  await terminal.untilShown("READY");
  expect(terminal.output).toMatch(/STOP IN LINE 20\r\nREADY\r\n$/);
});

test("CONT asks an interrupted INPUT again", async () => {
  const terminal = await openBazic();
  await terminal.run('10 INPUT "N",A\\!A');
  await terminal.press(CONTROL_C);
  expect(await terminal.say("CONT", "4")).toBe("N4\n 4\n");
});

test("ERRSET traps Control-C", async () => {
  const terminal = await openBazic();
  await terminal.start('10 ERRSET 30,L,E\\!"GO"\n20 GOTO 20\n30 !L,E');
  expect(await terminal.press(CONTROL_C)).toBe(" 20 15\r\nREADY\r\n");
});

test("after FILL 280,1 Control-C is only a key", async () => {
  const terminal = await openBazic();
  await terminal.run("10 FILL 280,1\\INPUT A\\!A,ASC(INCHAR$(0))\n20 IF NOT PANIC(0) THEN 20");
  expect(await terminal.press(`1${CONTROL_C}2\r${CONTROL_C}`)).toBe("12\r\n 12 3\r\n");
  expect(await terminal.press(CONTROL_C)).toBe("READY\r\n");
});

test("keys typed while a program works are kept for its INPUT", async () => {
  const terminal = await openBazic();
  await terminal.start(
    '10 !"GO"\n20 IF NOT INSTAT(0) THEN 20\n30 FOR I=1 TO 5000\\NEXT\\X=PANIC(0)\\INPUT A$\\!A$',
  );
  expect(await terminal.press("EARLY\r")).toBe("?EARLY\r\nEARLY\r\nREADY\r\n");
});

test("a polling loop is seen to wait, and gets pasted text", async () => {
  const terminal = await openBazic();
  expect(await terminal.run("10 IF NOT INSTAT(0) THEN 10\n20 INPUT A\\!A", "5")).toBe("?5\n 5\n");
});

test("so is one that sleeps between its polls", async () => {
  const terminal = await openBazic();
  const source = "10 PAUSE .02\\IF NOT INSTAT(0) THEN 10\n20 INPUT A\\!A";
  expect(await terminal.run(source, "5")).toBe("?5\n 5\n");
});

test("a polling loop that counts still comes to its end", async () => {
  const terminal = await openBazic();
  expect(await terminal.run("10 FOR I=1 TO 300\\X=INSTAT(0)\\NEXT\\!I")).toBe(" 301\n");
});
