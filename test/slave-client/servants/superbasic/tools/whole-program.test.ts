import { describe, expect, test } from "vitest";
import { KEYS, onModel4, ToolBasic, withProgram } from "#test/support/superbasic-tools";

function after(command: string, basic: ToolBasic) {
  basic.type(command);
  return basic.listing;
}

describe("RENUMBER", () => {
  test("follows the manual's example: a check, a change and a move", () => {
    const basic = withProgram(
      ...['PRINT "TEST"', "GOTO 290", "INPUT A", "ON A GOTO 10,20,,60,70", "GOTO 10"],
      ...["PRINT A", "PRINT A*2", "GOTO 70000", "END"],
    );
    const faulty = basic.listing;
    expect(basic.type(":")).toBe("20/290/U 40/S 80/O\nFunction completed");
    expect(basic.type(":100")).toBe("20/290/U 40/S 80/O\nProgram unchanged");
    expect(basic.listing).toEqual(faulty);

    basic.enter("20 GOTO 90", "40 ON A GOTO 10,20,60,70", "80 GOTO 10");
    expect(after(":50,1,50,69", basic).slice(3, 7)).toEqual([
      ...["40 ON A GOTO 10,20,51,70", "50 GOTO 10", "51 PRINT A", "70 PRINT A*2"],
    ]);
    expect(after(":11,1,30,70", basic)).toEqual([
      ...['10 PRINT "TEST"', "11 INPUT A", "12 ON A GOTO 10,20,14,15", "13 GOTO 10"],
      ...["14 PRINT A", "15 PRINT A*2", "20 GOTO 90", "80 GOTO 10", "90 END"],
    ]);
  });

  test.each([
    "GOSUB #:GOTO #",
    "IF A=7 THEN # ELSE #",
    "IF A(7,7)=7,#",
    'IF A$="7" #',
    "IF A=7 PRINT 7,7",
    "ON 7 GOSUB #, #,#",
    "ON ERROR GOTO #:ON ERROR GOTO 0",
    "RESUME #:RESUME 0:RESUME NEXT",
    "IF ERL=# OR ERL<>#  OR ERL=65535 OR ERL=0 THEN A=ERL+7",
    'RESTORE #:RUN #:RUN "7":RUN',
    "LIST #-#:LIST -#:DELETE #-999",
    'PRINT "GOTO 7":DATA GOTO 7:REM GOTO 7',
  ])("changes just the line numbers in %s", (text) => {
    const basic = withProgram(`7 ${text.replaceAll("#", "7")}`);
    expect(after(":1000", basic)).toEqual([`1000 ${text.replaceAll("#", "1000")}`]);
  });

  test("reads a number through its blanks, as BASIC does", () => {
    expect(after(":5", withProgram("GO TO 1 0"))).toEqual(["5 GOTO 5"]);
  });

  test.each([
    [":15,10,10,20", "The new numbers would overlap line 25"],
    [":65520", "The new numbers would pass 65529"],
    [":10,0", "Illegal function call"],
    [":10,10,30,20", "Illegal function call"],
    [":10,10,500", "No lines to renumber"],
    [":0", "Line 20 cannot refer to line 0"],
    [":1,2,3,4,5", "Syntax error"],
  ])("refuses %s", (command, message) => {
    const lines = ["10 END", "20 ON ERROR GOTO 10", "25 END"];
    const basic = withProgram(...lines);
    expect(basic.type(command)).toBe(message);
    expect(basic.listing).toEqual(lines);
  });

  test.each([[["10 END"]], [["0 A=1", "256 GOTO 0", "300 END"]]])("undoes NEW of %j", (lines) => {
    const basic = withProgram(...lines);
    expect(after("NEW", basic)).toEqual([]);
    basic.type('CMD"C"');
    expect(after(":", basic)).toEqual(lines);
  });

  test.each(["AB=1", "A=1:CLEAR", "DIM A(9):CLEAR"])(
    "recovers nothing after NEW and %s",
    (line) => {
      const basic = withProgram('PRINT "A LONG FIRST LINE"', "END");
      basic.type("NEW");
      basic.type(line);
      expect(after(":", basic)).toEqual([]);
    },
  );

  test("recovers nothing in a new BASIC", () => {
    expect(after(":", withProgram())).toEqual([]);
  });
});

describe('CMD"C"', () => {
  test.each([
    ['FOR I = 1 TO 1 0 :\n PRINT "A B" ; A B', 'FORI=1TO10:PRINT"A B";AB'],
    ["X = 1 : DATA A , B : REM A B", "X=1:DATA A , B :REM A B"],
    ["IF F OR G THEN X = S TO P", "IFF ORGTHENX=S TOP"],
  ])("%j", (before, compressed) => {
    const basic = withProgram(`10 ${before}`);
    expect(after('CMD"C"', basic)).toEqual([`10 ${compressed}`]);
  });

  test("ends a run that calls it", () => {
    expect(withProgram('A  =  1:CMD"C":PRINT 1', "PRINT 2").type("RUN")).toBe("");
  });
});

describe('CMD"X"', () => {
  test("leads jumps past the remarks that it removes", () => {
    const basic = withProgram("REM A", "' B", 'PRINT "REM" : REM C', "GOTO 10' D", "REM", "REM");
    basic.enter("45 IF A THEN 60");
    expect(basic.type('CMD"X"')).toBe("Function completed");
    expect(basic.listing).toEqual(['30 PRINT "REM"', "40 GOTO 30", "45 IF A THEN 60", "60 REM"]);
  });

  test("then reports undefined lines", () => {
    expect(withProgram("GOTO 5:REM").type('CMD"X"')).toBe("10/5/U\nFunction completed");
  });
});

describe('CMD"P"', () => {
  const PACK = 'CMD"P"\r';

  test("stops at targets, conditions, remarks and lines that ERL names", () => {
    const basic = withProgram(
      ...['A$="OPEN', "B=2", "C=3", "IF A THEN 30", "REM", "D=4", "E=5", "F=6", "X=ERL=70"],
    );
    expect(basic.press(`${PACK}\r\r\r`)).toBe(
      'CMD"P"\nMaximum line length? \nFirst line? \nLast line? \nFunction completed\nREADY\n>',
    );
    expect(basic.listing).toEqual([
      ...['10 A$="OPEN":B=2', "30 C=3:IF A THEN 30", "50 REM", "60 D=4", "70 E=5"],
      "80 F=6:X=ERL=70",
    ]);
  });

  test("keeps to its length and its lines", () => {
    const basic = withProgram("A=1", "B=2", "C=3", "D=4", "E=5", "F=6");
    basic.press(`${PACK}10\r20\r40\r`);
    expect(basic.listing).toEqual(["10 A=1", "20 B=2:C=3", "40 D=4", "50 E=5", "60 F=6"]);
  });

  test("packs to 240 characters unless told that there is no limit", () => {
    const basic = withProgram(...Array<string>(100).fill("A=A+1"));
    basic.press(`${PACK}\r\r\r`);
    expect(basic.listing.map((line) => line.length)).toEqual([236, 237, 135]);
    basic.press(`${PACK}0\r\r\r`);
    expect(basic.listing).toHaveLength(1);
  });

  test("is abandoned by BREAK", () => {
    const basic = withProgram("A=1", "B=2");
    expect(basic.press(`${PACK}${KEYS.break}`)).toMatch(/READY\n>$/);
    expect(basic.listing).toHaveLength(2);
  });
});

describe('CMD"U"', () => {
  test("gives each statement a line, up to an IF, and spaces the keywords", () => {
    const basic = withProgram('1 FORI=1TO9:PRINTCHR$(I);TAB(3)"A"::NEXT:IFIANDJTHEN2:ENDELSE1');
    expect(after('CMD"U"', basic.enter("2 DATA A:DEFFNA(X)=X'NOTE"))).toEqual([
      ...["10 FOR I=1 TO 9", '20 PRINT CHR$(I); TAB(3)"A"', "30 NEXT"],
      ...["40 IF I AND J THEN 50: END ELSE 10", "50 DATA A", "60 DEF FNA(X)=X'NOTE"],
    ]);
  });
});

describe("the Model 4 edition's %", () => {
  const lines = [
    'IF A$="R"THEN GOSUB"NEW BOARD" ELSE"X"',
    'ON A GOTO "X",10:RUN LABEL"X":PRINT"X"',
    'LABEL"NEW BOARD"',
    'LABEL"X": RETURN',
  ];

  test("turns labels into numbers", () => {
    expect(after("%", onModel4(...lines))).toEqual([
      '10 IF A$="R"THEN GOSUB40 ELSE40',
      '20 ON A GOTO 40,10:RUN 40:PRINT"X"',
      "40 RETURN",
    ]);
  });

  test("refuses a label that no line has", () => {
    expect(onModel4('GOTO"x"', 'LABEL"X"').type("%")).toBe('10/"x"/U\nProgram unchanged');
  });

  test("packing leaves a label at the start of its line", () => {
    const basic = onModel4("A=1", 'LABEL"X"', "B=2");
    basic.press('CMD"P"\r\r\r\r');
    expect(basic.listing).toEqual(["10 A=1", '20 LABEL"X":B=2']);
  });
});
