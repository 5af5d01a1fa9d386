import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { LineEditor } from "#slave-client/servants/microdoz/index";
import { runNow } from "#task";
import { atPrompt } from "../../../support/microdoz.ts";

/** `^G` in the keys is Control-G. */
function edit(oldLine: string, keys: string, maxLength = 20) {
  const codes = [
    ...bytesOf(
      keys.replace(/\^([A-Z])/g, (_, letter) => String.fromCharCode(letter.charCodeAt(0) - 64)),
    ),
  ];
  let shown = "";
  const editor = new LineEditor();
  editor.oldLine = oldLine;
  const console = {
    *readKey() {
      return codes.shift() ?? 0x0d;
    },
    *print(text: string) {
      shown += text;
    },
    *isBackspace(key: number) {
      return key === 8;
    },
    *rubOut() {
      shown += "~";
    },
  };
  return { ...runNow(editor.read(console, { maxLength })), shown };
}

test.each([
  ["^G", "DH 100", "DH 100"],
  ["^G^G", "DH 100", "DH 100\x07"],
  ["^AA^G", "DA 100", "DA 100"],
  ["^D12^G", "DH 200", "DH 200"],
  ["^DX", "", "\x07"],
  ["^Z^Z^Z^G", "100", "%%%100"],
  ["^D1^Y20-^Y^G", "DH 20-100", "DH <20->100"],
  ["^A^AX^Q^H^G", "DH 100", "DHX~~H 100"],
  ["^Q", "", "\x07"],
  ["LI^N^G 2", "LI 2", "LI@\r\nLI 2"],
])("%s on the old line DH 100 (§7.2)", (keys, text, shown) => {
  expect(edit("DH 100", keys)).toEqual({ text, shown, end: "return" });
});

test("Control-C cancels, and a line that did not fit says so", () => {
  expect(edit("", "AB^C").end).toBe("cancel");
  expect(edit("", "ABCD", 3)).toEqual({ text: "ABC", shown: "ABC\x07", end: "too-long" });
  expect(edit("", "ABCD^H", 3).end).toBe("return");
});

test("whatever the keys, the line is printable and within its limit", () => {
  const key = fc.constantFrom(
    "^A",
    "^D",
    "^G",
    "^H",
    "^N",
    "^Q",
    "^Y",
    "^Z",
    "^J",
    "A",
    "1",
    "\xff",
  );
  fc.assert(
    fc.property(fc.array(key, { maxLength: 30 }), (keys) => {
      expect(edit("A1 A1 A1 A1", keys.join(""), 8).text).toMatch(/^[A1 ]{0,8}$/);
    }),
  );
});

test("the prompt rubs out with the configure block's keys, and recalls the last line", async () => {
  const { terminal } = await atPrompt();
  expect(await terminal.press("DD 3456\b_\x11\x7f2\r")).toBe(`DD 3456${"\b \b".repeat(4)}2\r\n2>`);
  expect(await terminal.press("\x07")).toBe("DD 2");
});
