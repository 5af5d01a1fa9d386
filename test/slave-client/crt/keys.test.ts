import fc from "fast-check";
import { expect, test } from "vitest";
import { encodePaste } from "#slave-client/crt/index";
import { Display, textOf } from "./display.ts";

const ARROWS = "\x1b[A\x1b[B\x1b[D\x1b[C";

test.for([
  ["auto", "\x0b\n\b\x0c"],
  ["adm3a", "\x0b\n\b\x0c"],
  ["soroc", "\x0b\n\b\x0c"],
  ["televideo", "\x0b\n\b\x0c"],
  ["kaypro", "\x0b\n\b\x0c"],
  ["viewpoint", "\x1a\n\x15\x06"],
  ["intertube", "\x1a\n\x15\x06"],
  ["z19", "\x1bA\x1bB\x1bD\x1bC"],
  ["vt100", ARROWS],
] as const)("the arrow keys of %s", ([name, codes]) => {
  const display = new Display(name);
  expect(display.press(ARROWS)).toBe(codes);
  expect(display.press(ARROWS.replaceAll("[", "O"))).toBe(codes);
  expect(display.press(ARROWS, { arrows: "wordstar" })).toBe("\x05\x18\x13\x04");
});

test("Backspace is ^H unless set to DEL, and Delete is always DEL", () => {
  const display = new Display("auto");
  expect(display.press("\x7f\b\x1b[3~")).toBe("\b\b\x7f");
  expect(display.press("\x7f\b\x1b[3~", { backspace: "del" })).toBe("\x7f\b\x7f");
});

test.for([
  ["text and control keys pass", "aZ~\0\x03\r\n\t", "aZ~\0\x03\r\n\t"],
  ["Escape is sent at once", "\x1b", "\x1b"],
  ["Escape may have keys on its heels", "\x1bx\x1b\x1b[A", "\x1bx\x1b\x0b"],
  ["unknown keys are dropped", "a\x1b[24~\x1b[1;5C\x1bOP\x1b[[A\x1b[<0;1;1Mb", "ab"],
  ["the host's reports are dropped", "\x1b[I\x1b]11;rgb:0/0/0\x07\x1b[200~a\x1b[201~", "a"],
  ["a touch keyboard's quotes become ASCII", "“a”😀", '"a"'],
  ["the keypad gives digits", "\x1bOq\x1bOM", "1\r"],
])("%s", ([, input, codes]) => {
  expect(new Display("adm3a").press(input!)).toBe(codes);
});

test("a key's sequence may arrive in two reads", () => {
  const display = new Display("adm3a");
  expect(["a\x1b[", "A\x1b[2", "4~b"].map((part) => display.press(part))).toEqual([
    "a",
    "\x0b",
    "b",
  ]);
});

test.for([
  ["a\r\nb\nc\rd\u2028e\n\n", "a\rb\rc\rd\re\r\r", []],
  ["\ufeff“It’s” – so…\u00a0\u200bx≠y", `"It's" - so... x<>y`, []],
  ["cafe\u0301 Ærø ﬁn Ａ１\t", "cafe AEro fin A1\t", []],
  ["x² 1½ €5 €6 😀 日", "x 1 5 6  ", ["²", "½", "€", "😀", "日"]],
] as const)("pastes %j", ([text, keystrokes, unmapped]) => {
  const pasted = encodePaste(text);
  expect([textOf(pasted.bytes), pasted.unmapped]).toEqual([keystrokes, unmapped]);
});

test("any paste or input gives ASCII only", () => {
  const display = new Display("vt100");
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => {
      expect(textOf(encodePaste(text).bytes)).toMatch(/^[\0-\t\v-\x7f]*$/);
      expect(display.press(text)).toMatch(/^[\0-\x7f]*$/);
    }),
  );
});
