import { describe, expect, test } from "vitest";
import { KEYS, onModel4, ToolBasic, withProgram } from "#test/support/superbasic-tools";

function gedit(basic: ToolBasic, ...answers: string[]) {
  const shown = basic.press(`-\r${answers.join("\r")}\r`);
  basic.press(KEYS.break);
  return shown;
}

describe("GEDIT's targets", () => {
  test.each([
    ["B", "F", "B=AB+BA+BB:B$=AB$:CA=0", "F=AF+FA+FF:F$=AF$:CA=0"],
    ["'A'", "G", "A#=A!(A)+A%(AA):A$=A$(1)", "G#=G!(G)+G%(AA):G$=G$(1)"],
    ["A'", "H", "AA=AB+QD+A:AA$=BA$", "HA=HB+QD+A:HA$=BA$"],
    ["'A", "I", "AA!=BA+A+A%:AA$=A$(AA)", "AI!=BI+A+A%:AI$=A$(AI)"],
    ["$E", "Z", 'TE$="ABCDE":DATA E,"E"', 'TE$="ABCDZ":DATA E,"Z"'],
    ["TO", "BO", 'FOR I=1 TO 2:DATA TOM,"TO":REM TO', 'FOR I=1 TO 2:DATA BOM,"TO":REM TO'],
    ["3.14", "22/7", "PRINT 3.14", "PRINT 22/7"],
    ["<PRINT>", "<LPRINT>", 'PRINT "PRINT":LPRINT', 'LPRINT "PRINT":LPRINT'],
    ["<PRINT> X", "LPRINT Y", "PRINT X:PRINT Z", "LPRINT Y:PRINT Z"],
    ["<+>", "<->", 'X=1+2:X$="+"', 'X=1-2:X$="+"'],
    ["<<><>>", "<=>", "IF A<>B OR A<C THEN END", "IF A=B OR A<C THEN END"],
    ["<LET> ", KEYS.shiftAt, "LET A=1:LET B=2", "A=1:B=2"],
    [":", "::", "IF A THEN B=1:C=2 ELSE END'X", "IF A THEN B=1::C=2 ELSE END'X"],
    ["'A'", "N", "FIELD 1,(A) AS A$", "FIELD 1,(N) AS N$"],
  ])("%s becomes %s in %s", (target, replacement, before, after) => {
    const basic = withProgram(before);
    gedit(basic, target, "", "", replacement, "Y");
    expect(basic.listing).toEqual([`10 ${after}`]);
  });

  test("a new keyword runs", () => {
    const basic = withProgram("PRINT 6+2");
    gedit(basic, "<+>", "", "", "*", "Y");
    expect(basic.type("RUN")).toBe(" 12 ");
  });

  test("END is not found within the Model 4's LABEL", () => {
    expect(gedit(onModel4('LABEL"A"'), "<END>", "", "", "STOP", "Y")).toContain("No changes");
  });
});

describe("GEDIT's dialogue", () => {
  test("keeps to lines A to B, and lets each answer be taken back", () => {
    const basic = withProgram("A=1", "A=A", "A=3", "A=4");
    expect(gedit(basic, "Q", "", "", "", "A", "20", "30", "X", "N", "H", "Y")).toBe(
      "-\n\fT=Q\nLine A? \nLine B? \nR=\n" +
        "T=A\nLine A? 20\nLine B? 30\nR=X\nUse it? N\nR=H\nUse it? Y\n" +
        "3 changes, the last in 30\nT=",
    );
    expect(basic.listing).toEqual(["10 A=1", "20 H=H", "30 H=3", "40 A=4"]);
  });

  test("gives a script back to the prompt after one change", () => {
    expect(withProgram("?1").paste("-\r1\r\r\r2\rY\rRUN\r")).toMatch(/>RUN\n 2 \nREADY\n>$/);
  });

  test("changes nothing if memory runs out", () => {
    const basic = new ToolBasic({ tail: "0,25200" }).enter("A=1", "A=A+A+A+A");
    expect(gedit(basic, "A", "", "", "B".repeat(200), "Y")).toContain("Out of MEM in 20");
    expect(basic.listing).toEqual(["10 A=1", "20 A=A+A+A+A"]);
  });
});

describe("packed strings", () => {
  test.each([
    ["+", 'B$=CHR$(131)+"X"+CHR$(176)', 'B$="\x83X\xb0"'],
    ["+", 'PRINT CHR$(204)+"TEST"', 'PRINT CHR$(204)+"TEST"'],
    ["*", 'PRINT CHR$(204)+"TEST', 'PRINT "\xccTEST"'],
    ["*", "A$=CHR$(178)+CHR$(204)+CHR$(190)", 'A$="\xb2\xcc\xbe"'],
    ["+", "A$=CHR$(191) + CHR$(128) + B$+CHR$(34)", 'A$="\xbf\x80" + B$+CHR$(34)'],
    ["+", 'A$=CHR$( 191 )+CHR$(191+X)+"A"+"B"', 'A$=CHR$( 191 )+CHR$(191+X)+"A"+"B"'],
  ])("%s on %s", (target, before, after) => {
    const basic = withProgram(before);
    gedit(basic, target, "", "");
    expect(basic.listing).toEqual([`10 ${after}`]);
  });

  test("print what the calls printed", () => {
    const basic = withProgram('A$=CHR$(147)+CHR$(255)+"A"+CHR$(149):IF 0 THEN ?A$ ELSE ?A$;A$');
    const before = basic.type("RUN");
    expect(gedit(basic, "*", "", "")).toContain("3 changes");
    expect(basic.type("RUN")).toBe(before);
  });
});

describe("merging and splitting", () => {
  test("a merge closes an open quote, and a split undoes it", () => {
    const basic = withProgram('A$="TEST #', "PRINT A$");
    gedit(basic, "/20");
    expect(basic.listing).toEqual(['10 A$="TEST #":PRINT A$']);
    gedit(basic, "-", "10", "15");
    expect(basic.listing).toEqual(['10 A$="TEST #"', "15 PRINT A$"]);
  });

  test("a split finds its target after a colon", () => {
    const basic = withProgram('30 A$="AB:CDE":PRINT A$: B$="FGH": PRINT B$');
    gedit(basic, "-<PRINT> B$", "30", "35");
    expect(basic.listing).toEqual(['30 A$="AB:CDE":PRINT A$: B$="FGH"', "35 PRINT B$"]);
  });

  test("a new line with a high number still runs next, and RENUMBER puts that right", () => {
    const basic = withProgram("?1;", "?2;:?3;", "?4;", "?5;", "?6;");
    gedit(basic, "-", "20", "45");
    expect(basic.listing.map((line) => parseInt(line))).toEqual([10, 20, 45, 30, 40, 50]);
    basic.type(":,");
    expect(basic.listing).toEqual([1, 2, 3, 4, 5, 6].map((each) => `${each}0 PRINT${each};`));
  });

  test.each([
    [["/10"], "No line comes before 10"],
    [["/15"], "Undefined line number"],
    [["/20"], "Line 10 ends in a remark"],
    [["-", "10", "20"], "Line B must be a new number above 10"],
    [["-", "10", "5"], "Line B must be a new number above 10"],
    [["-", "20", "25"], "No changes"],
    [["A", "TEN"], '"TEN" is not a number'],
  ])("%j is refused", (answers, message) => {
    const basic = withProgram("A=1:REM", "B=2");
    expect(gedit(basic, ...answers)).toContain(message);
    expect(basic.listing).toEqual(["10 A=1:REM", "20 B=2"]);
  });
});
