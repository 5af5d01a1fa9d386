import { describe, expect, test } from "vitest";
import { bbasicTools } from "#slave-client/servants/superbasic/tools/index";
import { KEYS, onModel4, ToolBasic } from "#test/support/superbasic-tools";

const COUNTING = ["?1;:?2;", "?3;:?4;", "?5;:?6;"];

function bbasic(...lines: string[]) {
  return new ToolBasic({ toolkit: bbasicTools }).enter(...lines);
}

function corner(basic: ToolBasic) {
  return [0, 1, 2, 3].map((row) => basic.row(row));
}

/** The numbers that are printed after each of these. */
function steps(basic: ToolBasic, ...keys: string[]) {
  return keys.map(
    (key) =>
      basic
        .press(key)
        .match(/(?<= )\d(?= )/g)
        ?.join("") ?? "",
  );
}

function secondsFor(basic: ToolBasic, keys: string) {
  const start = basic.tStates;
  basic.press(keys);
  return (basic.tStates - start) / 1_774_000;
}

describe("BBASIC's trace", () => {
  test("shows the last four lines in the corner, until @1", () => {
    const basic = bbasic(...Array<string>(6).fill("A=1:B=2"));
    basic.press("@2RUN\r");
    expect(corner(basic)).toEqual(["50", "#60", "30", "40"]);
    basic.screen.cells.fill(0x20);
    basic.press("@1RUN\r");
    expect(corner(basic)).toEqual(["", "", "", ""]);
  });

  test("prints each number in six places, and breaks none", () => {
    const basic = bbasic("FOR I=1 TO 23", "65000 NEXT");
    basic.press("@3RUN\r");
    expect(basic.printed).toBe(`    10${" 65000".repeat(21)}\r 65000 65000\r`);
  });

  test("leaves TRON idle, and @ within a line alone", () => {
    expect(bbasic("TRON", "PRINT@0,1").type("RUN")).toBe(" 1 ");
  });
});

describe("BBASIC's single step", () => {
  test.each([
    ["@5", ["RUN\r", " ", "X"], ["12", "34", "56"]],
    ["@6", ["RUN\r", " ", "@5", " ", " "], ["1", "2", "", "34", "56"]],
    ["@6", ["RUN\r", "@1", "@4"], ["1", "", "23456"]],
  ])("%s then %j", (mode, keys, printed) => {
    const basic = bbasic(...COUNTING);
    basic.press(mode);
    expect(steps(basic, ...keys)).toEqual(printed);
  });

  test("starts at a POKE, and shows the line that comes next", () => {
    const basic = bbasic(...COUNTING, "25 POKE 16667,5");
    expect(steps(basic, "RUN\r")).toEqual(["1234"]);
    expect(basic.row(0)).toBe("#30");
  });

  test("goes on after BREAK where it stopped", () => {
    const basic = bbasic(...COUNTING);
    basic.press("@6RUN\r");
    expect(basic.press(KEYS.break)).toBe("\nBREAK in 10\nREADY\n>");
    expect(steps(basic, "CONT\r", " ")).toEqual(["2", "3"]);
  });

  test("can be started while a program runs", () => {
    const basic = bbasic("A=A+1", "GOTO 10");
    basic.patience = 200_000;
    basic.press("RUN\r");
    expect(basic.state).toBe("busy");
    basic.press("@5");
    expect(basic.state).toBe("waiting");
  });

  test("is timed after three POKEs, between statements and with no trace", () => {
    const basic = bbasic("POKE16667,7:POKE16667,6:POKE16667,1", ...COUNTING);
    const seconds = secondsFor(basic, "RUN\r");
    expect(seconds / 0.224).toBeGreaterThan(7);
    expect(seconds / 0.224).toBeLessThan(8);
    expect(basic.screen.output).toMatch(/6 \nREADY/);
    expect(corner(basic)).toEqual(["", "", "", ""]);
  });

  test("has delays from 4 ms to 0.9 s", () => {
    const basic = bbasic("REM", "REM");
    expect(secondsFor(basic, `@7${`@${KEYS.down}`.repeat(9)}RUN\r`)).toBeCloseTo(0.9, 1);
    expect(secondsFor(basic, `@${KEYS.up}RUN\r`)).toBeCloseTo(0.45, 1);
    expect(secondsFor(basic, `${`@${KEYS.up}`.repeat(20)}RUN\r`)).toBeCloseTo(0.006, 2);
  });

  test("takes no keys from a script", () => {
    expect(bbasic(...COUNTING).paste("@6\rRUN\r?7\r")).toMatch(/5 {2}6 \nREADY\n>\?7\n 7 /);
  });
});

describe("BBASIC's review", () => {
  function paused() {
    const basic = bbasic('A=1:B$="X":DIM C(3):C(1)=5:POKE 16667,5', "PRINT A");
    basic.press("RUN\r");
    basic.press(`@N\rA\rB$\rC(A)\r${KEYS.break}${KEYS.break}`);
    return basic;
  }

  test("goes through the names, and gives back the screen and the program", () => {
    const basic = paused();
    const before = [basic.screen.cursor, corner(basic)];
    expect(basic.press("@O   ")).toBe(
      '<C>hange <D>elete <I>nsert.\nA = 1\nB$ = "X"\nC(A) = 5\nEnd.\n',
    );
    expect(basic.row(0)).toBe("");
    expect(basic.press(` ${KEYS.clear}${KEYS.clear}`)).toBe("A = 1\nEnd.\n");
    expect([basic.screen.cursor, corner(basic)]).toEqual(before);
    expect(basic.press(" ")).toBe(" 1 \nREADY\n>");
  });

  test("changes, deletes and inserts, and insists on a name that has a value", () => {
    const basic = paused();
    expect(basic.press("@OCC(9)\r")).toMatch(/C\(9\) Redo!\n\? $/);
    basic.press(`C(1)\r DIQ\r${KEYS.clear}`);
    expect(basic.press("    ")).toBe("C(1) = 5\nQ = 0\nC(A) = 5\nEnd.\n");
  });

  test.each([
    ["1", 128],
    ["2", 64],
    ["", 32],
    ["15", 16],
    ["16", 8],
  ])("with a length of %j takes %i names", (length, count) => {
    const basic = bbasic();
    expect(basic.press(`@N32\r${length}\r${"A\r".repeat(count - 1)}`)).not.toContain("<C>");
    expect(basic.press("A\r")).toContain("<C>");
  });
});

describe("BBASIC's program stack", () => {
  function stacked() {
    const basic = bbasic("100 REM FIRST");
    basic.press("@-NEW\r200 REM SECOND\r@-NEW\r10 REM RESIDENT\r");
    return basic;
  }

  test.each([
    ["@:", ["200 REM SECOND"]],
    ["@:@:", ["100 REM FIRST"]],
    ["@0", ["100 REM FIRST"]],
    ["@0@:", ["200 REM SECOND"]],
    ["@-@0@:", ["10 REM RESIDENT"]],
    ["@8", ["10 REM RESIDENT", "200 REM SECOND"]],
    ["@9@8", ["10 REM RESIDENT", "100 REM FIRST", "200 REM SECOND"]],
  ])("%s", (keys, listing) => {
    const basic = stacked();
    basic.press(keys);
    expect(basic.listing).toEqual(listing);
  });

  test("protects what it saves, and gives the memory back", () => {
    const basic = bbasic("PRINT 1");
    const free = basic.type("?MEM");
    basic.press("@-");
    expect(basic.row(0)).toBe("\xaa");
    basic.press('NEW\rCLEAR 50:A$=STRING$(50,"X")\r@:');
    expect([basic.listing, basic.type("?MEM")]).toEqual([["10 PRINT 1"], free]);
    expect(basic.press("@:")).toContain("NOTHING TO POP");
  });

  test("refuses to append lower numbers, and loses neither program", () => {
    const basic = stacked();
    expect(basic.press("@8@8")).toContain("The saved program must start above line 200");
    expect(basic.listing).toHaveLength(2);
    basic.press("@:");
    expect(basic.listing).toEqual(["100 REM FIRST"]);
  });

  test("keeps only the saved copy if two do not fit", () => {
    const line = `10 REM${"X".repeat(240)}`;
    const basic = new ToolBasic({ toolkit: bbasicTools, tail: "0,25100" }).enter(line);
    expect(basic.press("@-")).toContain("\f");
    expect([basic.listing, basic.row(0)]).toEqual([[], "\x83"]);
    basic.press("@:");
    expect(basic.listing).toEqual([line]);
  });
});

describe("the Model 4 edition's TRON", () => {
  test("0 traces in the corner, or else 1 on the printer", () => {
    const basic = onModel4(...COUNTING);
    expect(basic.type("TRON 1:TRON:RUN")).toBe(" 1  2  3  4  5  6 ");
    expect([corner(basic), basic.printed]).toEqual([["10", "20", "#30", ""], ""]);
    basic.type("TRON 1:RUN");
    expect(basic.printed).toBe("    10    20    30\r");
  });

  test("2 shows a statement before it runs", () => {
    const basic = onModel4('A=1: PRINT "A:B":B=2\'NOTE');
    basic.press("TRON 2:TRON 5:RUN\r");
    const shown = [" ", " ", " "].map((key) => [basic.row(15), basic.press(key)][0]);
    expect(shown).toEqual(['PRINT "A:B"', "B=2'NOTE", "'NOTE"]);
  });

  test("4 and 5 step, and Control-T to Control-V change that", () => {
    const basic = onModel4(...COUNTING, "?7;:?8;");
    expect(steps(basic, "TRON 5:TRON 4:RUN\r", "\x15 ", "\x16")).toEqual(["12", "3", "45678"]);
  });

  test("3 waits, for longer after Control-D", () => {
    const basic = onModel4("REM", "REM");
    const usual = secondsFor(basic, "TRON 3:RUN\r");
    expect(secondsFor(basic, "RUN\r\x04") / usual).toBeCloseTo(2, 0);
    expect(secondsFor(basic, "RUN\r\x06") / usual).toBeCloseTo(1, 0);
  });

  test("7 shows the statement that failed", () => {
    expect(onModel4("A=1:B=A/0:C=3").type("TRON 7:RUN")).toBe("Division by zero in 10\nB=A/0");
    expect(onModel4("B=1/0:C=3").type("TRON 7:RUN")).toBe("Division by zero in 10\nB=1/0");
  });

  test("TROFF ends every mode, and there is no TRON 8", () => {
    const basic = onModel4(...COUNTING);
    expect(steps(basic, "TRON 5:TROFF:TRON:RUN\r")).toEqual(["123456"]);
    expect(basic.type("TRON 8")).toBe("Illegal function call");
  });
});
