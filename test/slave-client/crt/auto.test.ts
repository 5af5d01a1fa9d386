import { expect, test } from "vitest";
import { shown } from "./display.ts";

const FULL_LINE = "x".repeat(80);
const AFTER_ADM = "\x1a";
const AFTER_ANSI = "\x1b[2J\x1b[H";

test.for([
  ["^L moves right", "a\x0cb", "a b"],
  ["^K moves up", "\na\x0bb", " b\na"],
  ["^Z clears", "old\x1anew", "new"],
  ["^^ goes home", "abc\x1eX", "Xbc"],
  ["^X and ^W erase", "abc\r\nde\x1ea\x18\n\x17", "a\nd"],
  ["ESC = addresses", '\x1b=!"a', "\n  a"],
  ["ESC = before a control code is keypad mode", "\x1b=\x1b[2;2Ha", "\n a"],
  ["ESC T and ESC Y erase", "abc\r\nde\x1ea\x1bT\n\x1bY", "a\nd"],
  ["ESC R deletes a line", "a\r\nb\x0b\x1bR", "b"],
  ["ESC * clears", "old\x1b*new", "new"],
  ["ESC B and ESC C take a digit", "\x1bB0\x1bB1a\x1bC0\x1bC1\x1bB7b", "ab"],
  ["ANSI addresses", "\x1b[02;03Ha\x1b[fb", "b\n  a"],
  ["a VT100's set-up shows nothing", "\x1b<\x1b>\x1b(B\x1b[0ma", "a"],
])("whatever came before, %s", async ([, codes, text]) => {
  for (const before of ["", AFTER_ADM, AFTER_ANSI]) {
    expect((await shown("auto", before + codes)).text).toBe(text);
  }
});

test.for([
  ["ESC E inserts a line", `${AFTER_ADM}a\r\x1bEb`, "b\na"],
  ["ESC E starts a new line", `${AFTER_ANSI}a\x1bEb`, "a\nb"],
  ["ESC ( ends half intensity", `${AFTER_ADM}\x1b)A\x1b(B\x1b)0\x1b(0`, "AB00"],
  ["ESC ( chooses line drawing", `${AFTER_ANSI}\x1b(0lqk\x1b(Bq`, "┌─┐q"],
  ["ESC ) chooses line drawing", "\x1b)0\x0elqk\x0fq", "┌─┐q"],
  ["ESC = before text is keypad mode", `${AFTER_ANSI}\x1b=Hello \x1b=1st`, "Hello 1st"],
  ["ESC = after ESC [?1h is keypad mode", "\x1b[?1h\x1b=1. Edit", "1. Edit"],
  ["the wrap is at once", `${AFTER_ADM}${FULL_LINE}\r\na`, `${FULL_LINE}\n\na`],
  ["the wrap is deferred", `${AFTER_ANSI}${FULL_LINE}\r\na`, `${FULL_LINE}\na`],
  ["plain text gets no blank line", `${FULL_LINE}\r\na`, `${FULL_LINE}\na`],
  ["a prompt forgets the last program", `${AFTER_ADM}\r\nA>\x1b(0q`, "\nA>─"],
])("by the kind of program, %s", async ([, codes, text]) => {
  expect((await shown("auto", codes!)).text).toBe(text);
});

test("shows the attributes of the Kaypro, the Osborne and the TeleVideo 925", async () => {
  const display = await shown("auto", "\x1b)A\x1b(b\x1bB0\x1bB1c\x1bC0\x1bC1\x1bld\x1bm\x1bG4e");
  expect(display.text).toBe("Abcde");
  expect([..."Abcde"].map((cell) => display.attributesOf(cell))).toEqual([
    ["dim"],
    [],
    ["dim", "reverse"],
    ["underline"],
    ["reverse"],
  ]);
});

test("the arrow keys follow the program", async () => {
  const display = await shown("auto", "");
  const upAfter = async (codes: string) => (await display.show(codes)).press("\x1b[A");
  expect(await upAfter("")).toBe("\x0b");
  expect(await upAfter(AFTER_ANSI)).toBe("\x1b[A");
  expect(await upAfter("\r\n\x1b[24;1H1>")).toBe("\x1b[A");
  expect(await upAfter("\r\nB12>")).toBe("\x0b");
  expect(await upAfter(`${AFTER_ANSI}\x1b=  `)).toBe("\x0b");
});

test("an ANSI address that has kept the ADM-3A's offset lands where it was meant to", async () => {
  const display = await shown("auto", "");
  const cursorAfter = async (codes: string) => (await display.show(codes)).cursor;
  expect(await cursorAfter("\x1b[32;32f")).toEqual([0, 0]);
  expect(await cursorAfter("\x1b[52;91f")).toEqual([20, 59]);
  expect(await cursorAfter("\x1b[20;40f")).toEqual([19, 39]);
  expect(await cursorAfter("\x1b[99;99f")).toEqual([23, 79]);
  expect(await cursorAfter("\x1b[50;80H")).toEqual([23, 79]);
});
