// Hosts other than a fresh 80 by 24 one: larger, already in use, or behind a terminal driver.
import { expect, test } from "vitest";
import { Display, shown } from "./display.ts";

const LARGE = { cols: 100, rows: 40, convertEol: true };
const numbered = (count: number) => Array.from({ length: count }, (_, index) => `line ${index}`);

function afterShellLines(count: number, hostOptions = LARGE) {
  return new Display("auto", hostOptions).writeToHost("$\r\n".repeat(count));
}

test.for([0, 10, 39])("lines fill and scroll a tall host from row %i", async (row) => {
  const display = await afterShellLines(row);
  await display.show(numbered(50).join("\r\n"));
  expect(display.lines).toEqual(numbered(50).slice(-40));
});

test("lines use all of a tall host after a full-screen program", async () => {
  const display = await shown("auto", `\x1a\x1b=7 \r\n${numbered(50).join("\r\n")}`, LARGE);
  expect(display.lines).toEqual(numbered(50).slice(-40));
});

test("a line feed keeps its column though the driver adds a return", async () => {
  expect((await shown("adm3a", "ab\ncd", LARGE)).text).toBe("ab\n  cd");
});

test("a status line returns to the cursor on a screen that was never cleared", async () => {
  const display = await afterShellLines(39);
  await display.show("\r\n>\x1b7\x1b[Hscore\x1b8go");
  expect(display.text.split("\n").slice(-3)).toEqual(["$", "score", ">go"]);
});

test("addresses are exact on a 24-row host that was in use", async () => {
  const display = await new Display("adm3a").writeToHost("\x1b[12;30H");
  expect((await display.show("\x1b=%*")).cursor).toEqual([5, 10]);
});

test("restore ends attributes, modes and an unfinished sequence", async () => {
  const display = await shown("vt100", "\x1b[7m\x1b[?25l\x1b[?5h\x1b=\x1b(0\x1b[4h\x1b[1;");
  const text = display.crt.restore();
  await (await display.writeToHost(text)).show("q");
  expect([display.text, display.attributesOf("q")]).toEqual(["q", []]);
  expect(display.host.modes.applicationKeypadMode).toBe(false);
  expect(text).toContain("\x1b[?25h");
  expect(text).toContain("\x1b[?5l");
});

const WIDE_LINE = "0123456789".repeat(13);

test("132-column lines are cut at the edge of a narrow host, not wrapped", async () => {
  const display = await shown("auto", `\x1b[?3h${WIDE_LINE}\r\nb\r\nc\x1b[1;100Hx\b\x1b[K\x1b[P`);
  expect([display.text, display.crt.columns]).toEqual([`${WIDE_LINE.slice(0, 80)}\nb\nc`, 132]);
  expect((await display.show("\x1b[J")).text).toBe(WIDE_LINE.slice(0, 80));
  await display.show(`\x1b[?3l${WIDE_LINE}`);
  expect([display.lines[1], display.crt.columns]).toEqual([WIDE_LINE.slice(80), 80]);
});

test("132-column lines are whole on a host that has room", async () => {
  const display = new Display("vt100", { cols: 150 });
  display.crt.hostColumns = 150;
  expect((await display.show(`\x1b[?3h${WIDE_LINE}abc`)).text).toBe(`${WIDE_LINE}ab\nc`);
});
