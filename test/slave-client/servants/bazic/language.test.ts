import { expect, test } from "vitest";
import { openBazic } from "./bazic-terminal.ts";

/** Lines are separated by |. */
const PROGRAMS = [
  ["decimal sums", "10 FOR I=1 TO 10\\S=S+.1\\NEXT\\!S=1,1/3*3,2/3", " 1 .99999999 .66666667\n"],
  ["exact powers", "10 !2^-2,9^.5,2^31,-2^2,0^0,--3", " .25 3 2.1474836E+09 4 0 -3\n"],
  ["functions", "10 !EXP(1),4*ATN(1),LOG(1),EXP(-200)", " 2.7182818 3.1415926 0 0\n"],
  ["small letters", '10 for i=1 to 2:print "a";i:next i', "a 1\na 2\n"],
  ["formats", "10 !%$C12F2,-1234.5,%Z8F3,1.5,0,%+4I,7", "  $-1,234.50   1.5     0.     +7\n"],
  [
    "formats for accounts",
    '10 !%$CA14F2,-1234.5,1234.5,%AZ8F3,-1.5,%A+8F2,1.5,%A4I,-12,%A,-12,12,"."',
    "   $<1,234.50>    $1,234.50  <1.5>    +1.50 <12> <12> 12 .\n",
  ],
  ["E formats", "10 !%Z12E4,1500,1000,%8E0,-25,%9E2,0", "  1.5E+03  1E+03 -3E+01  .00E+00\n"],
  ["ON GOSUB", '10 ON 2 GOSUB 20,30\\!"C"\\END|20 !"A",\\RETURN|30 !"B",\\RETURN', "BC\n"],
  ["SWAP", '10 I=1\\A(1)=5\\SWAP I,A(I)\\A$="X"\\B$="YZ"\\SWAP A$,B$\\!I,A(1),A$,B$', " 5 1YZX\n"],
  ["arrays", "10 DIM A(2,3)\\A(1,3)=7\\A(2,0)=8\\!A(1,3),A(2,0),A(0,0)", " 7 8 0\n"],
  ["left to right", "10 X=1\\!X+FNA(0)+X|20 DEF FNA(Y)\\X=10\\RETURN 100\\FNEND", " 111\n"],
  [
    "deep calls",
    "10 !FNA(999)|20 DEF FNA(N)\\IF N=0 THEN RETURN 0|30 RETURN 1+FNA(N-1)\\FNEND",
    " 999\n",
  ],
  ["a skipped fault", '10 IF 0 THEN )( ELSE !"A"\\!"B"', "A\nB\n"],
  ["THEN REM", '10 IF 0 THEN REM X\\!"A"|20 IF 1 THEN REM X\\!"B"', "A\n"],
  ["wrapping", '10 LINE 10\\!"ABCDEFGHIJKL",12345678\\LINE 80', "ABCDEFGHIJ\nKL\n 12345678\n"],
  ["the trap", "10 ERRSET 20,L,E\\X=1/0|20 !L,E\\X=1/0", " 10 9\nDIVIDE ZERO ERROR IN LINE 20\n"],
  ["output before a fault", '10 !"A",)', "A\nSYNTAX ERROR IN LINE 10\n"],
  ["STOP", "10 STOP|20 REM", "STOP IN LINE 20\n"],
  ["the user number", "10 !EXAM(61497),CALL(61494)", " 1 1\n"],
  ["ADDR of a string", '10 A$="CAT"\\FILL ADDR(A$),66\\!A$,EXAM(ADDR(A$(3)))', "BAT 84\n"],
  [
    "a string's size and length below its ADDR",
    '10 DIM A$(300)\\A$="HELLO"\\Q=ADDR(A$)\\!EXAM(Q-4),EXAM(Q-3),EXAM(Q-2)\\FILL Q-2,2\\!A$',
    " 44 1 5\nHE\n",
  ],
  ["ADDR of a number", "10 A(2)=12\\P=ADDR(A(2))\\!EXAM(P-4)\\FILL P,67\\!A(2)", " 18\n 120\n"],
  [
    "machine code in a string",
    '10 A$="?"\\C$=CHR$(62)+"!"+CHR$(18)+CHR$(201)\\X=CALL(ADDR(C$),ADDR(A$))\\!A$',
    "!\n",
  ],
  ["a port", "10 OUT 2,65\\!INP(3)>0", "A 1\n"],
  ["device status", "10 !INSTAT(0),OUTSTAT(0),PANIC(0)", " 0 1 0\n"],
  ["DOSCMD", '10 DOSCMD "CR NEW 2\\TY NEW 3"\\!FILE("NEW")', " 3\n"],
];

const FAULTS = [
  ["10 GOSUB 10", "MEMORY FULL"],
  ["10 DIM A(999,999)", "MEMORY FULL"],
  ["10 X=FNA(1)\\DEF FNA(X)=FNA(X)", "MEMORY FULL"],
  ["10 FOR I=1 TO 2\\GOTO 10\\NEXT", "MEMORY FULL"],
  ["10 FOR I=1 TO 2\\NEXT J", "CONTROL STACK"],
  ["10 RETURN", "CONTROL STACK"],
  ["10 FOR I=1 TO 2", "MISSING NEXT"],
  ["10 !1\\DEF FNA(X)", "FUNCTION DEF"],
  ["10 !1\\DEF FNA(X)=1\\DEF FNA(Y)=2", "DOUBLE DEF"],
  ["10 X=FNA(1,2)\\DEF FNA(X)=1", "ARG MISMATCH"],
  ["10 A(11)=1", "OUT OF BOUNDS"],
  ['10 A$="AB"\\!A$(3)', "OUT OF BOUNDS"],
  ["10 A(1)=1\\DIM A(5)", "DIMENSION"],
  ["10 ON 0 GOTO 10", "SYNTAX"],
  ["10 X=1\\\\X=2", "SYNTAX"],
  ['10 X="A"', "SYNTAX"],
  ["10 X=1E63", "SYNTAX"],
  ["10 X=1E62*10", "NUMERIC OV"],
  ["10 !%3I,1.5", "FORMAT"],
  ["10 GOTO 5", "LINE NUMBER"],
  ['10 READ X\\DATA "A"', "READ"],
];

test.each(PROGRAMS)("%s", async (_, source, expected) => {
  const terminal = await openBazic();
  expect(await terminal.run(source.replaceAll("|", "\n"))).toBe(expected);
});

test("faults are named, with their line", async () => {
  const terminal = await openBazic();
  for (const [source, kind] of FAULTS) {
    expect(await terminal.run(source), source).toBe(`${kind} ERROR IN LINE 10\n`);
  }
});

test.each([10, 12, 14])("BAZIC%i has that many digits", async (digits) => {
  const terminal = await openBazic({ digits });
  expect(await terminal.say("!1/3")).toBe(` .${"3".repeat(digits)}\n`);
});

test("FREE falls by what a DIM takes", async () => {
  const terminal = await openBazic();
  expect(await terminal.run("10 F=FREE(0)\\DIM A(99),A$(92)\\!F>55000,F-FREE(0)")).toBe(" 1 608\n");
});

test("INPUT asks again until it has its numbers", async () => {
  const terminal = await openBazic();
  expect(await terminal.run('10 INPUT "N? ",A,B,C$\n20 !A+B,C$', "1,X", "1", "2,A,B")).toBe(
    "N? 1,X\n INPUT ERROR-RETYPE \nN? 1\n??2,A,B\n 3A,B\n",
  );
});

test("CLS and PRINT@ send the overlay's codes, counting from 1", async () => {
  const terminal = await openBazic();
  const shown = await terminal.run('10 CLS\\!@(2,3),"X"');
  expect(shown).toMatch(/^[^ -~].*\x1b.!"X\n$/s);
});

test("PRINT@ with nothing after it ends the line, unless a comma follows", async () => {
  const terminal = await openBazic();
  expect(await terminal.run("10 !@(2,3)\\!@(2,4),\\!1")).toMatch(/^\x1b.!"\n\x1b.!# 1\n$/);
});

test("APPEND with a line replaces the lines from there on, and clears the variables", async () => {
  const terminal = await openBazic();
  terminal.put("LIBRARY", '100 !"LIB",X');
  const source = (line) => `10 X=5\n20 APPEND ${line},"LIBRARY"\n30 !"ON",X\n40 !"FORTY"`;
  expect(await terminal.run(source(40))).toBe("ON 0\nLIB 0\n");
  expect(await terminal.run(source(35))).toBe("LINE NUMBER ERROR IN LINE 20\n");
  await terminal.say("APPEND 20,LIBRARY");
  expect(await terminal.say("RUN")).toBe("\nLIB 5\n");
});

test("APPEND keeps variables and calls, and a program that appends can run twice", async () => {
  const terminal = await openBazic();
  terminal.put("LIBRARY", '100 !"FELL",A\\END\n110 DEF FNA(X)=X+A\n120 DATA 7');
  const source =
    '10 A=1\\GOSUB 30\\READ B\\!FNA(B)\\GOTO 40\n30 APPEND "LIBRARY,1"\\RETURN\n40 REM';
  expect(await terminal.run(source)).toBe(" 8\nFELL 1\n");
  expect(await terminal.say("RUN")).toBe("\n 8\nFELL 1\n");
  expect(await terminal.run('200 APPEND "LIBRARY"')).toBe("LINE NUMBER ERROR IN LINE 200\n");
});

test("CHAIN starts afresh", async () => {
  const terminal = await openBazic();
  terminal.put("SECOND", "10 !A,1/0");
  expect(await terminal.run('10 A=5\\ERRSET 10,L,E\\!%#5I,\\CHAIN "SECOND"')).toBe(
    " 0\nDIVIDE ZERO ERROR IN LINE 10\n",
  );
});
