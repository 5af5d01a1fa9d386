import fc from "fast-check";
import { expect, test } from "vitest";
import { tokenise } from "#disk-store/formats/bazic/line-text";
import { decodeProgram } from "#disk-store/formats/bazic/program-file";
import { TOKENS } from "#disk-store/formats/bazic/tokens";
import { systemFiles } from "#server/system/system-sources";
import { startSystem, openTerminal } from "../../../support/test-system.ts";
import { openBazic, syntaxFaults } from "./bazic-terminal.ts";

async function withLines(...lines: string[]) {
  const terminal = await openBazic();
  for (const line of lines) {
    expect(await terminal.type(line)).toBe(`${line}\r\n`);
  }
  return terminal;
}

test("lines are sorted, replaced, deleted, listed and renumbered", async () => {
  const terminal = await withLines("7 goto 5", "5 X", "5 on a goto 7,99:rem Hello", "6 A", "6");
  expect(await terminal.say("LIST")).toBe("\n5 ON A GOTO 7,99\\REM Hello\n7 GOTO 5\n");
  await terminal.say("REN 100,5");
  expect(await terminal.say("LIST 99")).toBe("\n100 ON A GOTO 105,99\\REM Hello\n");
  expect(await terminal.say("list 101,")).toBe("\n105 GOTO 100\n");
  expect(await terminal.say("DEL 0,100")).toContain("LINE NUMBER ERROR");
  await terminal.say("DEL 100,100");
  expect(await terminal.say("LIST 0,200")).toBe("\n105 GOTO 100\n");
  await terminal.say("SCR");
  expect(await terminal.say("RUN")).toBe("\nNO PROGRAM ERROR\n");
});

test("AUTO numbers lines, and EDIT offers one to the line editor", async () => {
  const terminal = await openBazic();
  expect(await terminal.say("AUTO 5,5", " !1", " !2", "")).toBe("5 !1\n10 !2\n15\n");
  await terminal.say("EDIT 5");
  await terminal.type("\x07+7");
  expect(await terminal.say("RUN")).toBe("\n 8\n 2\n");
});

test("a line as long as the width is refused whole", async () => {
  const terminal = await openBazic();
  expect(await terminal.say("10 REM".padEnd(80, "X"))).toBe("LENGTH ERROR\n");
  expect(await terminal.say("LIST")).toBe("\n");
});

test("direct mode runs one statement, and CONT goes on after it", async () => {
  const terminal = await withLines("10 !1+FNA(1)", "20 DEF FNA(X)\\STOP\\RETURN Y\\FNEND");
  expect(await terminal.say("RUN")).toBe("\nSTOP IN LINE 20\n");
  expect(await terminal.say("Y=5\\Y=6")).toBe("SYNTAX ERROR\n");
  expect(await terminal.say("GOTO 10")).toBe("ILLEGAL DIRECT ERROR\n");
  expect(await terminal.say("CONT")).toBe(" 6\n");
  expect(await terminal.say("CONT")).toBe("CONTINUE ERROR\n");
});

test("NSAVE, SAVE, LOAD and CAT", async () => {
  const terminal = await withLines("10 !1");
  expect(await terminal.say("SAVE FIRST")).toBe("ARG ERROR\n");
  expect(await terminal.say("nsave first")).toBe("");
  expect(await terminal.say("NSAVE FIRST,1")).toBe("ARG ERROR\n");
  expect(await terminal.say("CAT")).toMatch(/^FIRST +\d+ +4 D +2\n$/);
  expect(await terminal.say("NSAVE NEW,5")).toBe("HARD DISK ERROR\n");
  expect(await terminal.say("LOAD BAZIC08,5")).toBe("TYPE ERROR\n");

  const long = Array.from({ length: 200 }, (_, index) => `${index} REM ${index}\n`).join("");
  terminal.put("LONG", long);
  await terminal.say("LOAD LONG");
  expect(await terminal.say("PSIZE")).toBe("8 BLOCKS\n");
  await terminal.say("SAVE FIRST");
  for (const name of ["FIRST", "LONG"]) {
    await terminal.say("SCR", `LOAD ${name}`);
    expect(await terminal.say("LIST")).toBe(`\n${long}`);
  }
});

test("a damaged program file leaves the present program alone", async () => {
  const terminal = await withLines("10 !1");
  await terminal.say('CREATE "BAD",2,2');
  expect(await terminal.say("LOAD BAD")).toBe("TOO LARGE OR NO PROGRAM ERROR\n");
  expect(await terminal.say("LIST")).toBe("\n10 !1\n");
});

test("the rest of MicroDoZ's line is the first input", async () => {
  const terminal = await openBazic();
  terminal.put("CONTROL", "10 !1/3");
  for (const line of [
    "BAZIC10,5\\CONTROL,1",
    "GO BAZIC10,5\\CHAIN CONTROL,1",
    "BAZIC10 CONTROL",
    "BAZIC10\\LOAD CONTROL\\RUN",
  ]) {
    expect(await terminal.say("BYE")).toMatch(/1>$/);
    expect(await terminal.type(line)).toMatch(/\n \.3333333333\r\nREADY\r\n$/);
  }
});

test("a turnkey that names no program says so, and ends at READY", async () => {
  const terminal = await openTerminal(startSystem({ turnkey: "BAZIC10,5\\NOTHING,5" }));
  expect(terminal.output).toMatch(/CANNOT START NOTHING,5\r\nARG ERROR\r\nREADY\r\n$/);
});

test("DOSCMD tells why it failed, and leaves baZic for another program", async () => {
  const terminal = await openBazic();
  expect(await terminal.run('10 DOSCMD "DE NONE"')).toMatch(/NONE.*\nFILE ERROR IN LINE 10\n$/);
  expect(await terminal.run('10 DOSCMD "BAZIC12,5\\!1/3"\\!"BACK"')).toBe(" .333333333333\n");
});

test("the entries at 104H and 114H keep the program, and the variables too", async () => {
  const terminal = await withLines("10 REM");
  await terminal.say("A=5", "BYE", "JP 114");
  expect(await terminal.say("!A")).toBe(" 5\n");
  await terminal.say("BYE", "JP 104");
  expect(await terminal.say("!A", "LIST")).toBe(" 0\nREADY\nLIST\n\n10 REM\n");
});

test("any line compiles, to its work or to an error", () => {
  const words = fc.constantFrom(...TOKENS.keys(), ...'A A$ 1 , , ) ) \\ # % & @ " "X"'.split(" "));
  const lines = fc.array(words, { maxLength: 12 }).map((line) => tokenise(line.join(" ")));
  const property = fc.property(fc.oneof(lines, fc.string({ unit: "binary-ascii" })), (text) => {
    for (const fault of syntaxFaults([{ number: 1, text }])) {
      expect(fault).toMatch(/ERROR IN LINE 1$/);
    }
  });
  fc.assert(property, { numRuns: 1000 });
});

test("every statement of every program on the system disk is well formed", () => {
  expect(syntaxFaults([{ number: 5, text: tokenise("IF 0 THEN X=") }])).toHaveLength(1);
  for (const { name, data } of systemFiles().filter((file) => file.type === 2)) {
    expect(syntaxFaults(decodeProgram(data) ?? []), name).toEqual([]);
  }
});
