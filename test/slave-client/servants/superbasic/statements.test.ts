import { describe, expect, it } from "vitest";
import { BREAK, direct, run, TestBasic } from "../../../support/superbasic.ts";

describe("branches", () => {
  it.each([
    ['IF 1 THEN ?"A":?"B" ELSE ?"C"', "A\nB"],
    ['IF 0 THEN ?"A:ELSE":?"B" ELSE ?"C":?"D"', "C\nD"],
    ['IF 1 ?"A"', "A"],
    ['IF 1,?"A"', "A"],
    ['IF 0 THEN IF 1 THEN ?"A" ELSE ?"B" ELSE ?"C"', "C"],
    ['IF 1 THEN IF 0 THEN ?"A" ELSE ?"B" ELSE ?"C"', "B"],
    ["?1' ELSE ?2", " 1 "],
    ["GOTO 5", "Undefined line number"],
    ["RETURN", "RETURN without GOSUB"],
    ["ON -1 GOTO 1", "Illegal function call"],
    ["A=1 B=2", "Syntax error"],
  ])("%s", (line, shown) => {
    expect(direct(line)).toBe(shown);
  });

  it("takes line numbers after THEN, ELSE, GO TO and ON", () => {
    const shown = run(
      "IF 0 THEN 90 ELSE 30",
      "STOP",
      'FOR I=0 TO 3:ON I GOSUB 50,60:PRINT "-";:NEXT',
      "IF 1 GO TO 70",
      'PRINT "A";:RETURN',
      'PRINT "B";:RETURN',
      "END",
    );
    expect(shown).toBe("-A-B--");
  });

  it("runs out of memory on a subroutine that never returns", () => {
    expect(run("GOSUB 10")).toBe("Out of memory in 10");
  });
});

describe("loops", () => {
  it.each([
    ["FOR I=5 TO 1:?I;:NEXT:?I", " 5  6 "],
    ["FOR I=1 TO 0 STEP -.5:?I;:NEXT", " 1  .5  0 "],
    ["FOR I=1 TO 2:FOR J=1 TO 2:?I*10+J;:NEXT J,I", " 11  12  21  22 "],
    ["FOR I=1 TO 2:FOR J=1 TO 9:?J;:NEXT I:NEXT J", " 1  1 \nNEXT without FOR"],
    ["FOR I%=32766 TO 32767:NEXT", "Overflow"],
    ["FOR I#=1 TO 2", "Type mismatch"],
  ])("%s", (line, shown) => {
    expect(direct(line)).toBe(shown);
  });

  it("reuses the stack for a loop that is left and begun again", () => {
    expect(run("N=N+1:FOR I=1 TO 9:IF N=1 THEN M=MEM", "IF N<50 THEN 10", "?M-MEM")).toBe(" 0 ");
  });

  it("hides a caller's loops from a subroutine", () => {
    expect(run("FOR I=1 TO 2:GOSUB 20", "NEXT I")).toBe("NEXT without FOR in 20");
  });
});

describe("PRINT", () => {
  it("uses four zones of 16 columns", () => {
    const zones = ["A", "B", "C"].map((text) => text.padEnd(16)).join("");
    expect(direct('?"A","B","C","D","E"')).toBe(`${zones}D\nE`);
  });

  it("tabs forward only, and needs no separators", () => {
    expect(direct('?"AB"TAB(4)"C"TAB(1)POS(0)"D"')).toBe("AB  C 5 D");
  });

  it("does not split a number", () => {
    expect(direct("?TAB(60);1234")).toBe(`${" ".repeat(60)}\n 1234 `);
  });

  it("moves the cursor with @", () => {
    expect(direct("?@130,POS(0)")).toBe(" 2 ");
    expect(direct('?@1024,""')).toBe("Illegal function call");
  });

  it("prints and lists on the printer", () => {
    const basic = new TestBasic();
    basic.run('LPRINT "A";TAB(70);1,2;', "LLIST 20");
    expect(basic.printed).toBe(`${"A".padEnd(70)}${" 1".padEnd(10)} 2 20 LLIST 20\r`);
  });

  it.each([
    ['"##.##";1.005#', " 1.01"],
    ['"##.##";.5', " 0.50"],
    ['"#.##";-.5', "-.50"],
    ['".##";.999', "%1.00"],
    ['"##";123', "%123"],
    ['"###";0', "  0"],
    ['"##.";2.5', " 3."],
    ['"#####.##";12345.67', "12345.70"],
    ['"##,###,###.##";1234567.891', " 1,234,567.89"],
    ['"**##.#";1.25', "***1.3"],
    ['"$$##.##";-1.5', " -$1.50"],
    ['"**$##.##";2', "***$2.00"],
    ['"+## ";1,-1', " +1  -1 "],
    ['"##- ##+";-1,1', " 1-  1+"],
    ['"##-|";1', " 1 |"],
    ['"##.##[[[[";234.56', " 2.35E+02"],
    ['"#.##^^^^";-.002#', "-.20D-02"],
    ['"+#.#[[[[";9.99', "+1.0E+01"],
    ['"! %  %|";"JOHN","SMITH","A","B"', "J SMIT|A B   |"],
    ['"A+B. 5% # END #";7', "A+B. 5% 7 END "],
    ['"#";1;:?"X"', "1X"],
    ['"NONE";1', "NONE\nIllegal function call"],
    ['"!";1', "Type mismatch"],
    ['"#";"A"', "Type mismatch"],
  ])("USING %s", (rest, shown) => {
    expect(direct(`PRINT USING ${rest}`)).toBe(shown);
  });
});

describe("INPUT", () => {
  function asking(...lines: string[]) {
    const basic = new TestBasic();
    basic.run(...lines);
    return basic;
  }

  it("asks again for what is wrong or missing, and ignores what is extra", () => {
    const basic = asking('INPUT "AGE";A,B$:PRINT A;B$');
    expect(basic.type("X")).toBe("?REDO\nAGE? ");
    expect(basic.type("-1.5e1")).toBe("?? ");
    expect(basic.type('" A,B",C')).toBe("?Extra ignored\n-15  A,B");
  });

  it("takes a semicolon with no prompt, as the manual's example of PUT has it", () => {
    expect(asking("INPUT;BT!:PRINT BT").type("65536")).toBe(" 65536 ");
  });

  it("keeps the old values after an empty answer", () => {
    expect(asking("A=4:INPUT A:PRINT A").type("")).toBe(" 4 ");
  });

  it("works out each subscript after the variables before it", () => {
    expect(asking("INPUT I,A(I):PRINT A(3)").type("3,7")).toBe(" 7 ");
  });

  it("reads a double in double precision", () => {
    expect(asking("INPUT A#,B#:PRINT A#;B#").type("1.3,1.3E2")).toBe(" 1.3  130 ");
  });

  it("takes a whole line with LINE INPUT", () => {
    expect(asking('LINE INPUT "X";A$:PRINT A$').type(' A,"B":c')).toBe(' A,"B":c');
  });

  it("stops for BREAK, and asks again after CONT", () => {
    const basic = asking('INPUT "N";A');
    expect(basic.press(BREAK)).toBe("\nBREAK in 10\nREADY\n>");
    expect(basic.type("CONT")).toBe("N? ");
    expect(direct("INPUT A")).toBe("Illegal direct");
  });

  it("gives keys to INKEY$ unechoed", () => {
    const basic = asking('A$=INKEY$:IF A$="" THEN 10', "PRINT ASC(A$)");
    expect(basic.press("Q")).toBe(" 81 \nREADY\n>");
  });
});

describe("DATA", () => {
  it("is read in order, wherever it stands", () => {
    const shown = run(
      'READ A,B$,C$,D,E$:PRINT A;B$;C$;D;E$:RESTORE:READ A:PRINT A:DATA -1, "X,:" ,to go ',
      "REM :DATA 9",
      'A$=":DATA 8":DATA ,z',
    );
    expect(shown).toBe("-1 X,:to go  0 z\n-1 ");
  });

  it("names the line of a bad item, and the line that found none", () => {
    expect(run("READ A", "DATA X")).toBe("Syntax error in 20");
    expect(run("READ A,B", "DATA 1")).toBe("Out of data in 10");
  });
});

describe("error trapping", () => {
  it("gives ERR and ERL, and resumes in three ways", () => {
    const shown = run(
      "ON ERROR GOTO 100",
      'PRINT 1/D;:ERROR 74:PRINT "NEXT";:GOTO 999',
      'PRINT "END":END',
      "100 PRINT ERR;ERL;:IF ERR/2+1=11 THEN D=1:RESUME",
      "110 IF ERR=146 THEN RESUME NEXT ELSE RESUME 30",
    );
    expect(shown).toBe(" 20  20  1  146  20 NEXT 14  20 END");
  });

  it.each([
    [["ON ERROR GOTO 30", "ERROR 5", "ON ERROR GOTO 0"], "Illegal function call in 20"],
    [["ON ERROR GOTO 30", "ERROR 5", "ERROR 6"], "Overflow in 30"],
    [["ON ERROR GOTO 30", "ERROR 5", "REM"], "No RESUME in 30"],
    [["RESUME"], "RESUME without error in 10"],
    [["ERROR 40"], "Unprintable error in 10"],
    [["ERROR 62"], "Disk space full in 10"],
    [["ERROR 0"], "Illegal function call in 10"],
  ])("%j", (lines, shown) => {
    expect(run(...lines)).toBe(shown);
  });
});

describe("stopping", () => {
  it("goes on after STOP and END, with changed variables, but not after an edit", () => {
    const basic = new TestBasic();
    expect(basic.run("FOR I=1 TO 2:STOP:PRINT A:NEXT:END:PRINT 9")).toBe("BREAK in 10");
    basic.type("A=5");
    expect(basic.type("CONT")).toBe(" 5 \nBREAK in 10");
    expect(basic.type("CONT")).toBe(" 5 ");
    expect(basic.type("CONT")).toBe(" 9 ");
    basic.run("20 REM");
    expect(basic.enter("30 REM").type("CONT")).toBe("Can't continue");
  });

  const slowFunctions = [..."ABCDEFGHIJKLMNOPQRSTUVWXY"].map((name) => {
    const next = String.fromCharCode(name.charCodeAt(0) + 1);
    return `DEF FN${name}=FN${next}+FN${next}+FN${next}`;
  });

  it.each([
    [["GOTO 10"]],
    [["RUN"]],
    [["ON ERROR GOTO 30", "ERROR 1", "RESUME"]],
    [[...slowFunctions, "DEF FNZ=1", "PRINT FNA"]],
  ])("heeds BREAK in endless program %#", (lines) => {
    const basic = new TestBasic();
    basic.patience = 5_000_000;
    basic.run(...lines);
    expect(basic.state).toBe("busy");
    expect(basic.press(BREAK)).toMatch(/^BREAK( in \d+)?\nREADY/);
  });

  it("traces lines", () => {
    expect(run("TRON", "GOTO 40", "REM", "TROFF", "REM")).toBe("<20><40>");
  });
});

describe("editing", () => {
  const threeLines = () => new TestBasic().enter("30 print 3", '10 ?"a":rem b', "20   x=2'y");

  it("lists ranges, and one line by its number alone", () => {
    const basic = threeLines();
    expect(basic.type("LIST")).toBe('10 PRINT"a":REM b\n20   X=2\'y\n30 PRINT 3');
    expect(basic.type("LIST 25-")).toBe("30 PRINT 3");
    expect(basic.type("LIST -15")).toBe('10 PRINT"a":REM b');
    expect(basic.type("30")).toBe("30 PRINT 3");
    expect(basic.type("LIST .")).toBe("30 PRINT 3");
    expect(basic.type("65530 REM")).toBe("Syntax error");
  });

  it("deletes a range that ends on a line, or the current line", () => {
    const basic = threeLines();
    expect(basic.type("DELETE 10-25")).toBe("Illegal function call");
    basic.type("DELETE");
    basic.type("DELETE -10");
    expect(basic.type("LIST")).toBe("30 PRINT 3");
    basic.type("NEW");
    expect(basic.type("LIST")).toBe("");
  });

  it("refuses a line that does not fit, and keeps the program", () => {
    const basic = new TestBasic({ tail: "0,25000" }).enter(`REM ${"A".repeat(200)}`);
    expect(basic.type(`20 REM ${"B".repeat(200)}`)).toBe("Out of memory");
    expect(basic.type("LIST")).toBe(`10 REM ${"A".repeat(200)}`);
  });
});

describe("RND in a listing from another Microsoft BASIC", () => {
  it.each(["INT(RND(1)*6)", "6*RND(1)", "RND(1)", "(RND(1)<.5)*0"])(
    "gives fractions where %s is used",
    (use) => {
      expect(run(`A=${use}:N=1:B=RND(N):PRINT B>0 AND B<1`)).toBe("-1 ");
    },
  );

  it("starts again from a negative seed", () => {
    expect(run("X=RND(-3):A=RND(1)*9:X=RND(-3):PRINT A=RND(1)*9")).toBe("-1 ");
  });

  it("leaves a Level II program alone", () => {
    expect(run("N=1:PRINT RND(1);RND(N)*5;RND(1)=1")).toBe(" 1  5 -1 ");
  });
});
