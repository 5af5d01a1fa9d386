import { describe, expect, it } from "vitest";
import { direct, run } from "../../../support/superbasic.ts";

function shows(cases: [expression: string, shown: string][]) {
  it.each(cases)("%s is %s", (expression, shown) => {
    expect(direct(`PRINT ${expression}`).trim()).toBe(shown);
  });
}

describe("constants", () => {
  shows([
    ["123456", "123456"],
    ["1234567", "1.23457E+06"],
    ["12345678", "12345678"],
    ["12345678!", "1.23457E+07"],
    ["1.23456789", "1.23456789"],
    ["1.23456789E0", "1.23457"],
    ["999999.5", "1E+06"],
    [".01", ".01"],
    [".0123456", ".0123456"],
    [".001", "1E-03"],
    ["1D15", "1000000000000000"],
    ["1D16", "1D+16"],
    ["9007199254740993", "9007199254740993"],
    ["1.7E38", "1.7E+38"],
    ["1.8E38", "Overflow"],
    ["3E-39", "3E-39"],
    ["2E-39", "0"],
    ["1D999999", "Overflow"],
    ["1 2 3", "123"],
    ["&4000", "16384"],
    ["&6000-&5200", "3584"],
    ["&HFFFD", "-3"],
    ["&HDEF0", "-8464"],
    ["&O177", "127"],
    ["&H10000", "Overflow"],
  ]);
});

describe("arithmetic", () => {
  shows([
    ["2/3", ".666667"],
    ["2#/3", ".6666666666666667"],
    ["CDBL(2/3)", ".6666666865348816"],
    ["CDBL(1.3)", "1.299999952316284"],
    ["CSNG(1#/3)", ".333333"],
    ["32767+1", "32768"],
    ["200*200", "40000"],
    ["-CINT(-32768)", "32768"],
    ["1E38*10", "Overflow"],
    ["1/0", "Division by zero"],
    ["1#/0", "Division by zero"],
    ["2[3^2", "64"],
    ["-2[2", "-4"],
    ["2[-1", ".5"],
    ["(-2)[3", "-8"],
    ["(-2)[.5", "Illegal function call"],
    ["0[-1", "Division by zero"],
    ["1+2*3-4/2", "5"],
    ["1<2;2=>2;2><2;1 < = 0", "-1 -1  0  0"],
    ["1==1", "Syntax error"],
    ["NOT 1=2 AND 6 OR 1", "7"],
    ["40000 AND 1", "Overflow"],
    ["1+", "Missing operand"],
    ["(1", "Syntax error"],
    ['1+"A"', "Type mismatch"],
    ['"A"*2', "Type mismatch"],
  ]);
});

describe("numeric functions", () => {
  shows([
    ["INT(-1.5);FIX(-1.5);CINT(-1.5);CINT(1.9)", "-2 -1 -2  1"],
    ["INT(123456789012.7);FIX(-123456789012.7)", "123456789012 -123456789012"],
    ["CINT(32768)", "Overflow"],
    ["SGN(-3);ABS(-3.5);SQR(2)", "-1  3.5  1.41421"],
    ["SIN(1);COS(1);TAN(1);ATN(1)*4", ".841471  .540302  1.55741  3.14159"],
    ["LOG(10);EXP(1#)", "2.30259  2.71828"],
    ["LOG(0)", "Illegal function call"],
    ["SQR(-1)", "Illegal function call"],
    ["EXP(89)", "Overflow"],
    ["RND(1);RND(1.9)", "1  1"],
    ["RND(-1)", "Illegal function call"],
    ["SIN(1,2)", "Syntax error"],
  ]);

  it("draws every face of a die, and fractions between 0 and 1", () => {
    const shown = run(
      "FOR I=1 TO 300:R=RND(6):N(R)=1:F=RND(0):IF F<0 OR F>=1 THEN STOP",
      "NEXT:FOR I=0 TO 7:PRINT N(I);:NEXT",
    );
    expect(shown).toBe(" 0  1  1  1  1  1  1  0 ");
  });

  it("draws other numbers after RANDOM", () => {
    expect(direct("RANDOM:PRINT RND(0)")).not.toBe(direct("PRINT RND(0)"));
  });
});

describe("string functions", () => {
  shows([
    ['LEFT$("TANDY",2)+RIGHT$("TANDY",2)+RIGHT$("AB",9)+RIGHT$("AB",0)', "TADYAB"],
    ['MID$("TANDY",2,3);MID$("TANDY",4);MID$("TANDY",9)', "ANDDY"],
    ['MID$("A",0)', "Illegal function call"],
    ['STRING$(3,"XY");STRING$(2,42)', "XXX**"],
    ['STRING$(255,65)+"A"', "String too long"],
    ['ASC("A");LEN("");CHR$(66)', "65  0 B"],
    ['ASC("")', "Illegal function call"],
    ['"<"+STR$(5)+STR$(-.5)+">"', "< 5-.5>"],
    ['VAL(" -1 2.5E1X");VAL("X");VAL("&HFF");VAL("+3")', "-125  0  255  3"],
    ['"A"<"AB";"B">"AB";"a">"B"', "-1 -1 -1"],
    ["CVI(MKI$(-2));CVS(MKS$(1.5));CVD(MKD$(1#/3))", "-2  1.5  .3333333333333333"],
    ['CVS("ABC")', "Illegal function call"],
    ["TIME$", "03/30/85 12:34:56"],
  ]);

  it("searches as the manual's table does", () => {
    const searches = ['Z$,"PER"', 'Z$,"TRS"', '2,Z$,""', '3,Z$,"U"', 'Z$,"SUPER"', '4,Z$,"BASIC"'];
    const line = searches.map((search) => `INSTR(${search})`).join(";");
    expect(direct(`Z$="SUPERBASIC":PRINT ${line}`)).toBe(" 3  0  0  0  1  6 ");
  });

  it.each([
    ['3,4)="ABCDE"', "12ABCD78"],
    ['1,2)="BASIC"', "BA345678"],
    ['8)="YZ"', "1234567Y"],
    ['9)="YZ"', "Illegal function call"],
  ])("MID$(C$,%s gives %s", (rest, shown) => {
    expect(direct(`C$="12345678":MID$(C$,${rest}:PRINT C$`)).toBe(shown);
  });
});

describe("variables", () => {
  it("tells names apart by two characters and by type", () => {
    expect(direct('SUM=1:SU%=2:SU#=3:SU$="4":SU(0)=5:PRINT SUB;SU%;SU#;SU$;SU(0);S')).toBe(
      " 1  2  3 4 5  0 ",
    );
  });

  it("finds keywords without spaces, and within names", () => {
    expect(direct("forI=1to3step2:?I;:next")).toBe(" 1  3 ");
    expect(direct("TOTAL=1")).toBe("Syntax error");
  });

  it("types letters with DEFINT and its kin", () => {
    expect(direct('DEFINT A-C,X:DEFDBL D:DEFSTR S:B=2.7:D=1:S="Q":PRINT B;D/3;S;B!')).toBe(
      " 2  .3333333333333333 Q 0 ",
    );
  });

  it.each([
    ["A(10)=1:A(11)=1", "Subscript out of range"],
    ["DIM A(2,2):A(1)=1", "Subscript out of range"],
    ["A(-1)=1", "Illegal function call"],
    ["A(1)=1:DIM A(5)", "Redimensioned array"],
    ["DIM A(32767,32767)", "Subscript out of range"],
    ["A%=32768", "Overflow"],
    ["A$=1", "Type mismatch"],
  ])("%s gives %s", (line, message) => {
    expect(direct(line)).toBe(message);
  });
});

describe("DEF FN", () => {
  it("keeps its parameters to itself", () => {
    const shown = run("K=7:DEF FN Q(K,L)=K/10+L/20", "PRINT FN Q(3,5);K;L");
    expect(shown).toBe(" .55  7  0 ");
  });

  it("has the type of its name, and may have no parameters", () => {
    const shown = run(
      'DEFFNA%(X)=X/2:DEFFNB$(A$,N)=LEFT$(A$,N)+"!":DEFFNP=3',
      'PRINT FNA%(5);FNB$("HEY",2);FNP',
    );
    expect(shown).toBe(" 2 HE! 3 ");
  });

  it("gives errors for what is undefined, direct, miscounted or endless", () => {
    expect(direct("PRINT FNA(1)")).toBe("Undefined function");
    expect(direct("DEF FNA(X)=1")).toBe("Illegal direct");
    expect(run("DEF FNA(X)=1", "PRINT FNA(1,2)")).toBe("Syntax error in 20");
    expect(run("DEF FNA(X)=ABS(A(FNA(X)))", "PRINT FNA(1)")).toBe("Out of memory in 20");
  });
});
