// Every string capability of each model's terminfo entry. One without a check here fails the test.
import { describe, expect, test } from "vitest";
import type { CrtName } from "#slave-client/crt/index";
import { bytesOf, Display } from "./display.ts";
import { readTerminfo, type TerminfoEntry } from "./terminfo-entry.ts";

const ENTRIES: [entry: string, model: CrtName, setUp?: string][] = [
  ["z19", "z19"],
  ["h19-a", "z19", "\x1b<"],
  ["adm3a", "adm3a"],
  ["soroc120", "soroc"],
  ["viewpoint", "viewpoint"],
  ["intertube", "intertube"],
  ["tvi912", "televideo"],
  ["tvi920", "televideo"],
  ["kaypro", "kaypro"],
  ["vt100", "vt100"],
  ["adm3a", "auto"],
  ["soroc120", "auto"],
  ["kaypro", "auto"],
  ["vt100", "auto"],
];

/** Each check starts with these rows on the screen, and the cursor on the "h". */
const SAMPLE = ["abcde", "fghij", "klmno"];

type Check = (display: Display, entry: TerminfoEntry, capability: string) => Promise<void>;

function moves(cursor: number[], ...parameters: number[]): Check {
  return async (display, { put }, capability) => {
    await display.show(put(capability, ...parameters));
    expect(display.cursor).toEqual(cursor);
    expect(display.text).toBe(SAMPLE.join("\n"));
  };
}

function leaves(...lines: string[]): Check {
  return async (display, { put }, capability) => {
    await display.show(put(capability));
    expect(display.text).toBe(lines.join("\n"));
  };
}

function starts(attribute: string): Check {
  return async (display, { put }, capability) => {
    await display.show(`${put(capability)}X`);
    expect(display.attributesOf("X")).toEqual([attribute]);
  };
}

function ends(start: string): Check {
  return async (display, { put, has }, capability) => {
    await display.show(`${put(start)}X${put(capability)}Y`);
    expect(display.attributesOf("X")).toHaveLength(1);
    expect(display.attributesOf("Y")).toEqual([]);
    expect(display.lines[1]).toMatch(has("xmc") ? /^fg X Y/ : /^fgXY/);
  };
}

const showsNothing: Check = async (display, { put }, capability) => {
  await display.show(`${put(capability)}X`);
  expect(display.text.replace(/\s/g, "")).toMatch(/^(abcdefgXijklmno|X)$/);
};

const LINE_DRAWING = Object.fromEntries(
  "+→ .↓ `◆ a▒ f° g± j┘ k┐ l┌ m└ n┼ o⎺ p⎻ q─ r⎼ s⎽ t├ u┤ v┴ w┬ x│ y≤ z≥ {π |≠ }£ ~·"
    .split(" ")
    .map((pair) => [...pair]),
);

const drawsLines: Check = async (display, { put, has }) => {
  const pairs = put("acsc").match(/../g) ?? ["qa"];
  const enable = has("enacs") ? put("enacs") : "";
  const codes = pairs.map((pair) => pair[1]).join("");
  await display.show(`${put("clear")}${enable}${put("smacs")}${codes}${put("rmacs")}q`);
  expect(display.text).toBe(`${pairs.map((pair) => LINE_DRAWING[pair[0]!]).join("")}q`);
};

const insertsText: Check = async (display, { put }) => {
  await display.show(`${put("smir")}XY${put("rmir")}Z`);
  expect(display.lines[1]).toBe("fgXYZij");
};

const keepsCursor: Check = async (display, { put }) => {
  await display.show(put("sc") + put("cup", 9, 9) + put("rc"));
  expect(display.cursor).toEqual([1, 2]);
};

const setsTabs: Check = async (display, { put }) => {
  await display.show(`${put("tbc")}${put("cup", 1, 21)}${put("hts")}\r${put("ht")}`);
  expect(display.cursor).toEqual([1, 21]);
};

const switchesWrap: Check = async (display, { put }) => {
  await display.show(`${put("rmam")}${put("cup", 5, 79)}AB${put("smam")}${put("cup", 7, 79)}CD`);
  expect(display.lines.slice(5, 9).map((line) => line.trim())).toEqual(["B", "", "C", "D"]);
};

const hidesStatusLine: Check = async (display, { put }) => {
  await display.show(`${put("tsl", 0)}status${put("fsl")}X`);
  expect(display.text).toBe("abcde\nfgXij\nklmno");
};

const SCREEN_CHECKS: Record<string, Check> = {
  cr: moves([1, 0]),
  cub1: moves([1, 1]),
  cuf1: moves([1, 3]),
  cuu1: moves([0, 2]),
  cud1: moves([2, 2]),
  cub: moves([1, 0], 2),
  cuf: moves([1, 32], 30),
  cuu: moves([0, 2], 5),
  cud: moves([13, 2], 12),
  home: moves([0, 0]),
  ll: moves([23, 0]),
  ht: moves([1, 8]),
  el: leaves("abcde", "fg", "klmno"),
  el1: leaves("abcde", "   ij", "klmno"),
  ed: leaves("abcde", "fg"),
  dch1: leaves("abcde", "fgij", "klmno"),
  ich1: leaves("abcde", "fg hij", "klmno"),
  dl1: leaves("abcde", "klmno"),
  il1: leaves("abcde", "", "fghij", "klmno"),
  smso: starts("reverse"),
  rev: starts("reverse"),
  bold: starts("bold"),
  blink: starts("blink"),
  rmso: ends("smso"),
  rmul: ends("smul"),
  sgr0: ends("smso"),
  acsc: drawsLines,
  enacs: drawsLines,
  smacs: drawsLines,
  rmacs: drawsLines,
  smir: insertsText,
  rmir: insertsText,
  sc: keepsCursor,
  rc: keepsCursor,
  hts: setsTabs,
  tbc: setsTabs,
  smam: switchesWrap,
  rmam: switchesWrap,
  tsl: hidesStatusLine,
  fsl: hidesStatusLine,
  ...Object.fromEntries(
    "cnorm cvvis is2 rs2 mc0 mc4 mc5 smkx rmkx ip".split(" ").map((name) => [name, showsNothing]),
  ),
  async smul(display, { put, has }) {
    await display.show(`${has("is2") ? put("is2") : ""}${put("smul")}X`);
    expect(display.attributesOf("X")).toEqual(["underline"]);
  },
  async sgr(display, { put }) {
    await display.show(`${put("sgr", 0, 1, 1, 1, 0, 1, 0, 0, 0)}X`);
    expect(display.attributesOf("X")).toEqual(["bold", "underline", "blink", "reverse"]);
  },
  async bel(display, { put }) {
    expect((await display.show(put("bel"))).bells).toBe(1);
  },
  async flash(display, { put }) {
    expect(display.crt.translate(bytesOf(put("flash")))).toBe("\x1b[?5h\x1b[?5l");
  },
  async clear(display, { put }) {
    await display.show(put("clear"));
    expect([display.text, display.cursor]).toEqual(["", [0, 0]]);
  },
  async cup(display, { put }) {
    for (const cursor of [
      [23, 79],
      [0, 0],
      [10, 59],
    ]) {
      expect((await display.show(put("cup", ...cursor))).cursor).toEqual(cursor);
    }
  },
  async ind(display, { put }) {
    await display.show(put("cup", 23, 0) + put("ind"));
    expect([display.text, display.cursor]).toEqual(["fghij\nklmno", [23, 0]]);
  },
  async ri(display, { put }) {
    await display.show(put("home") + put("ri"));
    expect([display.text, display.cursor]).toEqual([`\n${SAMPLE.join("\n")}`, [0, 0]]);
  },
  async csr(display, { put }) {
    await display.show(put("csr", 0, 1) + put("cup", 1, 0) + put("ind"));
    expect(display.text).toBe("fghij\n\nklmno");
  },
  async u7(display, { put }) {
    expect((await display.show(put("u7"))).replies).toBe("\x1b[2;3R");
  },
  async u9(display, { put }) {
    expect((await display.show(put("u9"))).replies).toBe("\x1b[?1;2c");
  },
};

/** Key labels, a file name, and the patterns of the answers to u7 and u9. */
const NOT_CODES = /^(lf\d+|if|u6|u8)$/;

const HOST_KEYS: Record<string, string> = {
  kbs: "\x7f",
  kcuu1: "\x1b[A",
  kcud1: "\x1b[B",
  kcuf1: "\x1b[C",
  kcub1: "\x1b[D",
  khome: "\x1b[H",
  kf1: "\x1bOP",
  kf2: "\x1bOQ",
  kf3: "\x1bOR",
  kf4: "\x1bOS",
  kf5: "\x1b[15~",
  kf6: "\x1b[17~",
  kf7: "\x1b[18~",
  kf8: "\x1b[19~",
  kf9: "\x1b[20~",
  kf10: "\x1b[21~",
  ka1: "\x1bOq",
  ka3: "\x1bOs",
  kb2: "\x1bOr",
  kc1: "\x1bOp",
  kc3: "\x1bOn",
  kent: "\x1bOM",
};

/** The key that terminfo calls F0 is a different one on each keyboard. */
const HOST_F0: Record<string, string> = {
  viewpoint: HOST_KEYS.kf1!,
  televideo: HOST_KEYS.kf10!,
  vt100: "\x1bOy",
};

describe.for(ENTRIES)("terminfo's %s on the %s model", ([name, model, setUp = ""]) => {
  const entry = readTerminfo(name);
  if (!entry) {
    test.skip("every capability");
    return;
  }
  const { put, has, strings } = entry;
  const start = () =>
    new Display(model).show(setUp + put("clear") + SAMPLE.join("\r\n") + put("cup", 1, 2));
  const codes = strings.filter((capability) => !NOT_CODES.test(capability));
  // "auto" leaves the host's keypad alone, since ESC = is first of all an ADM-3A address.
  const isKeypad = (key: string) => /^k([abc]\d|ent|f0)$/.test(key);
  const keys = codes.filter((code) => code[0] === "k" && !(model === "auto" && isKeypad(code)));

  test.for(codes.filter((code) => code[0] !== "k"))("%s", async (capability) => {
    await SCREEN_CHECKS[capability]!(await start(), entry, capability);
  });

  test.for(keys)("key %s", async (key) => {
    const display = await (await start()).show(has("smkx") ? put("smkx") : "");
    expect(display.press(HOST_KEYS[key] ?? HOST_F0[model]!)).toBe(put(key));
  });

  test("am and xenl", async () => {
    const display = await (await start()).show(`${put("cup", 5, 79)}A`);
    expect(display.cursor).toEqual(has("xenl") ? [5, 79] : [6, 0]);
    expect((await display.show("B")).lines[6]).toBe("B");
  });
});
