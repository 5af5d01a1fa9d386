// What a real Level II or Disk BASIC showed for these lines, and how long it took over them.
import { describe, expect, it } from "vitest";
import { ToolBasic } from "../../../support/superbasic-tools.ts";
import { direct, run, TestBasic } from "../../../support/superbasic.ts";

describe("numbers", () => {
  it.each([
    ["2427.875;8.05466E-24", " 2427.88  8.05467E-24 "],
    ["7.026879763259571D-16", " 7.026879763259572D-16 "],
    ["CDBL(9.83905);CDBL(1548.57)", " 9.839049339294434  1548.570068359375 "],
    ["31.09279867751329#-31", " .09279867751328919 "],
    ["1#-.001#;100#-99.99#", " .9990000000000001  9.999999999999787D-03 "],
    ["19287025./3", " 6429008.333333334 "],
    ["1.000000/3;9999999/7;10000000/7", " .333333  1.42857E+06  1428571.428571429 "],
    ["INT(2.9999999999#);CINT(2.9999999999#);FIX(-2.9999999999#)", " 3  3 -3 "],
    ["INT(40000.9999999#);INT(-40000.0000001#)", " 40000 -40001 "],
    ['VAL("7")/3;VAL("1234567");VAL("3.14")=3.14', " 2.333333333333333  1234567  0 "],
    ['VAL("1.1E0")/3;VAL("1!")/3', " .366667  .333333 "],
    ["SIN(3.14159265);SIN(100);COS(1.5708)", " 0 -.506368 -3.74507E-06 "],
    ["SIN(1E-4);SIN(-1E-6)", " 9.99934E-05 -1.12352E-06 "],
    ["TAN(3.14159265/2)", "Division by zero"],
    ["&H 1F", " 0  1  0 "],
  ])("PRINT %s", (list, shown) => {
    expect(direct(`PRINT ${list}`)).toBe(shown);
  });

  it("are read into a double in double precision, unless they say otherwise", () => {
    expect(run("READ A#,B#:PRINT A#;B#", "DATA .1,1.1E0")).toBe(" .1  1.100000023841858 ");
  });

  it("come from RND in the same order", () => {
    const seed = "POKE 16554,1:POKE 16555,2:POKE 16556,3";
    const shown = direct(`${seed}:?RND(0);RND(0);RND(100);RND(6);RND(32767)`);
    expect(shown).toBe(" .977306  .524444  40  1  28923 ");
  });
});

it.each([
  ['"**.#-";9.992', "10.0*"],
  ['".##[[[[";593', ".06E+04"],
  ['"+,#.##-";92852.2', "+,%92852.20 "],
  ['"#.";-.38', "%-0."],
  ['"##";1E15', "%1000000000000000"],
  ['"##";1E16', "% 1E+16"],
  ['"############.############";1', "Illegal function call"],
])("PRINT USING %s", (rest, shown) => {
  expect(direct(`PRINT USING ${rest}`)).toBe(shown);
});

describe("statements", () => {
  it.each([
    [['A$="ABCDEF"+"":MID$(A$,2)=A$:PRINT A$'], "AAAAAA"],
    [["ON ERROR GOTO 20:ERROR 200", "PRINT ERR:END"], " 38 "],
    [["DIM A(15000)"], "Subscript out of range in 10"],
    [["CLEAR 20000:DIM A(9000)"], "Out of memory in 10"],
    [["G O T O 30", "STOP", "PRINT 1"], " 1 "],
  ])("%j", (lines, shown) => {
    expect(run(...lines)).toBe(shown);
  });

  it("read an empty line of a file as 0, and drop a line feed from a string", () => {
    const basic = new TestBasic({ files: { F: "\r2\rA\n7\r" } });
    expect(basic.run('OPEN"I",1,"F":INPUT#1,A,B,C$:PRINT A;B;C$')).toBe(" 0  2 A7");
  });

  it("show an empty deletion for EDIT's K at the end of the line, but not for D", () => {
    const basic = new ToolBasic().enter("END");
    expect(basic.press("EDIT 10\r3 DKBQ")).toBe("EDIT 10\n10 END!!\nREADY\n>");
  });
});

describe("a Model I's T-states", () => {
  const VARIABLES = [
    "CLEAR 1000:I=0:I%=0:A=3.7:B=12.34:C=0:J%=5:K%=7:L%=0:D#=1/3#:E#=22/7#:F#=0",
    'A$="HELLO WORLD":B$="ABC":C$=""',
  ].join(":");
  const ROUNDS = 500;
  /** The bare host has no video driver, which takes this for each character. */
  const DRIVER = 600;

  function perRound(body: string) {
    const basic = new TestBasic();
    basic.patience = Infinity;
    const shown = basic.run(VARIABLES, `FOR I=1 TO ${ROUNDS}${body}`, "NEXT");
    return (basic.tStates + shown.length * DRIVER) / ROUNDS;
  }

  function expectNear(measured: number, real: number) {
    expect(Math.abs(measured / real - 1)).toBeLessThan(0.2);
  }

  it("are charged for an empty loop", () => {
    expectNear(perRound(""), 3884);
  });

  it.each([
    ["GOTO 30", 2833],
    ["C=A+B", 10071],
    ["C=A/B", 17147],
    ["C=3.14159", 68949],
    ["F#=D#*E#", 53035],
    ["C=SIN(A)", 49997],
    ["SET(J%,K%)", 8363],
    ["POKE 15360,191", 8432],
    ["C$=A$+B$", 14919],
    ['C=VAL("12.34")', 189063],
    ["PRINT@0,B;", 28042],
    ["PRINT A$", 39530],
  ])("are charged for %s", (statement, real) => {
    expectNear(perRound(`:${statement}`) - perRound(""), real);
  });
});
