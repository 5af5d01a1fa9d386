// Whatever rewrites a program must keep what it does, or else leave it as it was.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { softwarePath } from "#test/support/outside-material";
import { KEYS, ToolBasic } from "#test/support/superbasic-tools";

const PACK = 'CMD"P"\r\r\r\r';
const REWRITES = [
  ":1000,7\r",
  ":3,1\r",
  'CMD"C"\r',
  PACK,
  'CMD"P"\r0\r\r\r',
  'CMD"U"\r',
  'CMD"X"\r',
];
/** A rewritten program must also outlast being saved as text. */
const RETYPE = 'SAVE"TEXT",A\rLOAD"TEXT"\r';

/** `#` is a later line, `@` any line of the main part, and `~` a small number. */
// prettier-ignore
const STATEMENTS = [
  "PRINT ~;", "PRINT A ; F;", "A = A + ~", "F=~ - A", 'PRINT "A: ~ REM GOTO 10";', "",
  "GOTO #", "GOSUB 9000", "ON A GOTO #, #,#", "ON ~ GOSUB 9000,9010", "IF A>~ THEN #",
  "IF F OR A THEN # ELSE #", "IF A<~ THEN PRINT ~; ELSE PRINT A;", "IF A=~,#", "IF A GOTO #",
  "FOR I=1 TO 2:PRINT I;:NEXT", "DATA ~, A B ,\"C:D\"", "READ A$:PRINT A$;", "RESTORE @",
  "PRINT 1/0", "PRINT 1E+~;", "REM GOTO 1:PRINT", "A=~' NOTE", "'", "IF A THEN REM",
];
const ENDINGS = ["", "", "", ':PRINT "OPEN ', ':DATA "OPEN'];
const SUBROUTINES = [
  "8000 END",
  "9000 REM SUBROUTINES",
  '9010 PRINT "S";:RETURN',
  "9500 ' ERRORS",
  '9510 IF ERL=@ THEN PRINT "="; ELSE IF ERL>@ THEN PRINT ">";',
  "9520 PRINT ERR;:RESUME NEXT",
];

const lineText = fc
  .tuple(
    fc.array(fc.constantFrom(...STATEMENTS), { minLength: 1, maxLength: 3 }),
    fc.constantFrom(":", " : "),
    fc.constantFrom(...ENDINGS),
  )
  .map(([statements, colon, ending]) => statements.join(colon) + ending)
  .map((text) => text.trim() || "REM");

const programs = fc
  .tuple(
    fc.array(lineText, { minLength: 1, maxLength: 12 }),
    fc.array(fc.nat(99), { minLength: 9, maxLength: 9 }),
  )
  .map(([texts, choices]) => {
    const numbers = texts.map((_, index) => 20 + 10 * index);
    let used = 0;
    const pick = (from: number[]) => String(from[choices[used++ % choices.length]! % from.length]);
    const lines = texts.map((text, index) => {
      const later = [...numbers.slice(index + 1), 8000];
      return `${numbers[index]} ${text.replaceAll("#", () => pick(later))}`;
    });
    return ["10 ON ERROR GOTO 9500", ...lines, ...SUBROUTINES]
      .join("\n")
      .replaceAll("@", () => pick(numbers))
      .replaceAll("~", () => pick([0, 1, 2, 3]));
  });

function loaded(text: string, tail = "") {
  const basic = new ToolBasic({ files: { PROGRAM: text }, tail });
  basic.type('LOAD"PROGRAM"');
  return basic;
}

function outcome(basic: ToolBasic, answers = "") {
  return basic.press(`RUN\r${answers}`).replace(/(?<=[a-zK] in )\d+\n.*/s, "");
}

test("any series of rewrites keeps what a program does", () => {
  const series = fc.array(fc.constantFrom(...REWRITES, RETYPE), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(programs, series, (text, rewrites) => {
      const basic = loaded(text);
      const expected = outcome(loaded(text));
      for (const keys of rewrites) {
        expect(basic.press(keys)).not.toMatch(/unchanged|\/[USO]\b|error/);
      }
      expect(outcome(basic)).toBe(expected);
    }),
    { numRuns: 80 },
  );
});

test("RENUMBER either moves every line whole, or refuses and changes nothing", () => {
  const number = fc.oneof(fc.nat(150), fc.nat(65529));
  const withoutNumbers = (lines: string[]) => lines.map((line) => line.replace(/\d+/g, "")).sort();
  fc.assert(
    fc.property(programs, fc.tuple(number, fc.nat(20), fc.nat(150), number), (text, values) => {
      const basic = loaded(text);
      const before = basic.listing;
      if (basic.type(`:${values.join()}`) === "Function completed") {
        const numbers = basic.listing.map((line) => parseInt(line));
        expect(numbers).toEqual([...new Set(numbers)].sort((first, second) => first - second));
        expect(withoutNumbers(basic.listing)).toEqual(withoutNumbers(before));
        expect(basic.type(":")).toBe("Function completed");
      } else {
        expect(basic.listing).toEqual(before);
      }
    }),
  );
});

test("an undefined line makes RENUMBER and the packers refuse", () => {
  fc.assert(
    fc.property(programs, fc.constantFrom(":5\r", PACK, 'CMD"U"\r'), (text, keys) => {
      const basic = loaded(`${text}\n15 GOSUB 16`);
      const before = basic.listing;
      expect(basic.press(keys)).toContain("15/16/U\nProgram unchanged");
      expect(basic.listing).toEqual(before);
    }),
    { numRuns: 30 },
  );
});

test("a rewrite that would not fit changes nothing", () => {
  fc.assert(
    fc.property(programs, fc.constantFrom(":60000\r", 'CMD"U"\r'), (text, keys) => {
      const basic = loaded(`${text}\n1 GOTO2:GOTO2:GOTO2:GOTO2:GOTO2:GOTO2\n2 END`);
      const before = basic.listing;
      // Fills memory with string space, to within two bytes of the program.
      const room = basic.memory.readWord(0x40a0) - basic.memory.readWord(0x40f9) - 102;
      basic.memory.writeWord(0x40a0, basic.memory.readWord(0x40a0) - room);
      const shown = basic.press(keys);
      fc.pre(!shown.includes("completed"));
      expect(shown).toContain("Out of memory");
      expect(basic.listing).toEqual(before);
    }),
    { numRuns: 30 },
  );
});

const games = softwarePath("coding-horror/basic-computer-games", "");

describe.skipIf(!games)("BASIC Computer Games", () => {
  const paths = readdirSync(games ?? ".", { recursive: games !== undefined, encoding: "utf8" });
  const ANSWERS = ["YES", "1", "2", "NO", "3", "1,2", "5", "4"].join("\r");

  /** What it shows until it has used the answers, or its time. */
  function play(basic: ToolBasic) {
    basic.patience = 15_000_000;
    const shown = outcome(basic, `${ANSWERS}\r`).replace(/\nREADY\n.*/s, "");
    return { shown, isCutShort: basic.state === "busy" };
  }

  /** Every fifth game is enough, and takes in the longest. */
  const SAMPLE = /^\d[49]_[^/]*\/[^/]*\.bas$/;

  test.each(paths.filter((path) => SAMPLE.test(path)))("%s", (path) => {
    const text = readFileSync(join(games!, path), "latin1");
    const original = play(loaded(text));
    for (const keys of [`CMD"U"\r:3,3\r`, `CMD"X"\rCMD"C"\r${PACK}${RETYPE}`]) {
      const basic = loaded(text);
      const isSound = basic.type(":") === "Function completed";
      expect(/unchanged/.test(basic.press(keys + KEYS.break))).toBe(!isSound);
      const { shown, isCutShort } = play(basic);
      const length = Math.min(shown.length, original.shown.length);
      const end = isCutShort || original.isCutShort ? length : undefined;
      expect(shown.slice(0, end)).toBe(original.shown.slice(0, end));
    }
  });
});
