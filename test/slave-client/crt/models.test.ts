import { describe, expect, test } from "vitest";
import { CRT_MODELS, isCrtName, recogniseCrt } from "#slave-client/crt/index";
import { bytesOf, shown } from "./display.ts";

const FULL_LINE = "x".repeat(80);
const NAMES = CRT_MODELS.map(({ name }) => name);

describe.for([
  ["adm3a", "\x1a", "\x1b=", "\x0c", "next line"],
  ["soroc", "\x1b*", "\x1b=", "\x0c", "next line"],
  ["televideo", "\x1a", "\x1b=", "\x0c", "next line"],
  ["kaypro", "\x1a", "\x1b=", "\x0c", "next line"],
  ["auto", "\x1a", "\x1b=", "\x0c", "next line"],
  ["viewpoint", "\x0c", "\x1bY", "\x06", "next line"],
  ["intertube", "\x0c", "\x1bY", "\x06", "next line"],
  ["z19", "\x1bE", "\x1bY", "\x1bC", "stops"],
] as const)("%s", ([name, clear, prefix, right, atMargin]) => {
  const at = (row, column) => prefix + String.fromCharCode(32 + row, 32 + column);

  test("clears and addresses, on the model that its overlay is taken for too", async () => {
    for (const model of [name, recogniseCrt(bytesOf(clear), bytesOf(prefix))!]) {
      const display = await shown(model, `old${clear}${at(2, 3)}new`);
      expect(display.text).toBe("\n\n   new");
    }
  });

  test("wraps at once, and scrolls from the last cell", async () => {
    const display = await shown(name, `${clear}${FULL_LINE}\r\nnext`);
    expect(display.text).toBe(`${FULL_LINE}\n\nnext`);
    await display.show(`${at(23, 79)}z`);
    expect([display.lines[1], display.cursor]).toEqual(["next", [23, 0]]);
  });

  test("at the margins", async () => {
    const display = await shown(name, clear + at(4, 79) + right);
    expect(display.cursor).toEqual(atMargin === "stops" ? [4, 79] : [5, 0]);
    await display.show(`${at(4, 0)}\b`);
    expect(display.cursor).toEqual(name === "televideo" ? [3, 79] : [4, 0]);
    expect((await display.show(`${at(0, 0)}\b`)).cursor).toEqual([0, 0]);
  });

  test("keeps an address beyond the screen on it", async () => {
    expect((await shown(name, clear + at(23, 90), { cols: 120 })).cursor).toEqual([23, 79]);
  });
});

describe.for(NAMES)("%s", (name) => {
  test("strips bit 7 and drops padding", async () => {
    expect((await shown(name, "wor\xe4\0\x7f\xff\x80\x8d\x8as")).text).toBe("word\ns");
  });

  test.for([
    "\x1b]0;title\x07",
    "\x1b]52;c;aGk=\x1b\\",
    "\x1bP$qm\x1b\\",
    "\x1b[8;50;132t",
    "\x1b[21t",
    "\x1b[?1000;1049;2004h",
    "\x1b[>c",
    "\x1b[2 q",
    "\x1b[3J",
    "\x1b[5i",
    "\x1b~",
    "\x05",
  ])("sends the host nothing of %j", async (sequence) => {
    const { crt } = await shown(name, "");
    expect(crt.translate(bytesOf(`a${sequence}b`))).toBe("ab");
  });

  test("shows text again after a string that never ends", async () => {
    expect((await shown(name, "\x1b]junk\r\nA>")).text).toBe("\nA>");
  });
});

describe("Z19", () => {
  test("draws its graphics characters", async () => {
    const display = await shown("z19", "\x1bFfac A ^_edpq~\x1bGfac");
    expect(display.text).toBe("┌─┐ A ·◥└┘▀▐¶fac");
  });

  test("enters and leaves ANSI mode, keys and all", async () => {
    const display = await shown("z19", "\x1b<\x1b[2;3H\x1b[10ma\x1b[11ma");
    expect(display.press("\x1b[A")).toBe("\x1b[1A");
    await display.show("\x1b[?2h\x1bY  b");
    expect([display.text, display.press("\x1b[A")]).toEqual(["b\n  ─a", "\x1bA"]);
  });

  test("keeps the 25th line off the other 24", async () => {
    const display = await shown("z19", "top\x1bj\x1bx1\x1bY8 \x1bE\x1bplabels\x1bq\x1bK\x1bk!");
    expect([display.text, display.attributesOf("!")]).toEqual(["top!", []]);
  });

  test("discards at the line's end when told to", async () => {
    expect((await shown("z19", `\x1bw${FULL_LINE}yz`)).text).toBe(`${FULL_LINE.slice(1)}z`);
  });

  test("answers", async () => {
    expect((await shown("z19", "\x1bY%*\x1bn\x1bZ")).replies).toBe("\x1bY%*\x1b/K");
  });
});

describe("VT100", () => {
  test("wraps only for an 81st character", async () => {
    expect((await shown("vt100", `${FULL_LINE}\r\nnext`)).text).toBe(`${FULL_LINE}\nnext`);
    expect((await shown("vt100", `${FULL_LINE}\x1b[1my`)).text).toBe(`${FULL_LINE}\ny`);
    expect((await shown("vt100", `${FULL_LINE}\b`)).cursor).toEqual([0, 78]);
  });

  test("addresses from the scrolling region in origin mode", async () => {
    const display = await shown("vt100", "\x1b[5;10r\x1b[?6h\x1b[99;2H\x1b[6n");
    expect([display.cursor, display.replies]).toEqual([[9, 1], "\x1b[6;2R"]);
  });

  test("erases up to the last cell", async () => {
    const display = await shown("vt100", "a\r\nb\x1b[24;79Hcd\x1b[1J");
    expect([display.text, display.cursor]).toEqual(["", [23, 79]]);
  });

  test("shows colours", async () => {
    const display = await shown("vt100", "\x1b[31;48;5;200;1mX\x1b[39;22mY");
    expect([display.cell(0, 0).getFgColor(), display.cell(0, 0).getBgColor()]).toEqual([1, 200]);
    expect([display.attributesOf("X"), display.attributesOf("Y")]).toEqual([["bold"], []]);
    expect(display.cell(0, 1).isFgDefault()).toBe(true);
  });

  test("has a VT52 mode", async () => {
    expect((await shown("vt100", "\x1b[?2l\x1bY!!a\x1b<\x1b[Hb")).text).toBe("b\n a");
  });
});

test("a TeleVideo's attributes take a cell, except half intensity", async () => {
  const display = await shown("televideo", "a\x1bjb\x1bkc\x1b)d\x1b(e");
  expect(display.text).toBe("a b cde");
  expect([..."bcde"].map((cell) => display.attributesOf(cell))).toEqual([
    ["reverse"],
    [],
    ["dim"],
    [],
  ]);
});

test("a Kaypro's pixel graphics show nothing, and ^Z ends its attributes", async () => {
  const display = await shown("kaypro", "\x1bB0\x1aa\x1b*!\x9a\x1bL!\x80!\xffb");
  expect([display.text, display.attributesOf("a")]).toEqual(["ab", []]);
});

test("the ADDS codes address a row and a column apart", async () => {
  expect((await shown("viewpoint", "\x0b\x05\x10\x42")).cursor).toEqual([5, 42]);
  expect((await shown("intertube", "\n\nab\x0b\x00\x10\x00")).cursor).toEqual([0, 0]);
});

test("model names", () => {
  expect(NAMES.join(" ")).toBe("auto z19 adm3a soroc viewpoint intertube televideo kaypro vt100");
  expect(["z19", "Z19", "toString", ""].map(isCrtName)).toEqual([true, false, false, false]);
});

test.for([
  ["\x1bE", "\x1bY", "z19"],
  ["\x1bH\x1bJ", "\x1bY", "z19"],
  ["\x1a\0\0", "\x1b=", "auto"],
  ["\x1b*", "\x1b=", "soroc"],
  ["\x1b+", "\x9b=", "soroc"],
  ["\x0c", "\x1bY", "viewpoint"],
  ["\x1b[H\x1b[2J", "\x1b[", "vt100"],
  ["~\x1c", "~\x11", undefined],
  ["\x1a", "\x1bY", undefined],
  ["", "", undefined],
])("an overlay with %j and %j is for %s", ([clear, prefix, name]) => {
  expect(recogniseCrt(bytesOf(clear!), bytesOf(prefix!))).toBe(name);
});
