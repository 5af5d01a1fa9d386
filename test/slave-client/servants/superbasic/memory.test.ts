import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { direct, run, TestBasic } from "../../../support/superbasic.ts";

const word = (address: number | string) => `(PEEK(${address})+256*PEEK(${address}+1))`;

describe("the Level II layout", () => {
  it("keeps the program, then variables, then arrays, behind the documented pointers", () => {
    const basic = new TestBasic();
    basic.run("AB%=258:DIM C(1,2):C(1,0)=1:D=-2");
    const { memory } = basic;
    const [start = 0, variables = 0, , free = 0] = [16548, 16633, 16635, 16637].map(
      memory.readWord,
    );
    expect([memory.readWord(start), memory.readWord(start + 2)]).toEqual([variables - 2, 10]);
    expect([...memory.read(variables, free - variables)]).toEqual([
      ...[2, 0x42, 0x41, 2, 1],
      ...[4, 0, 0x44, 0, 0, 0x80, 0x82],
      ...[4, 0, 0x43, 29, 0, 2, 3, 0, 2, 0],
      ...[0, 0, 0, 0, 0, 0, 0, 0x81, ...Array<number>(16).fill(0)],
    ]);
  });

  it("lets VARPTR and POKE change a number", () => {
    expect(direct("A=3:POKE VARPTR(A)+3,131:PRINT A")).toBe(" 6 ");
    expect(direct("PRINT VARPTR(Q)")).toBe("Illegal function call");
  });

  it("leaves a literal in the program, where a POKE changes both", () => {
    const basic = new TestBasic();
    expect(basic.run(`A$="...":POKE ${word("VARPTR(A$)+1")}+1,191:PRINT A$`)).toBe(".\xbf.");
    expect(basic.type("LIST")).toContain('A$=".\xbf."');
  });

  it("never lets MID$ or LSET change the program", () => {
    const basic = new TestBasic();
    expect(basic.run('A$="ABC":B$="DEF":MID$(A$,1)="X":RSET B$="Y":PRINT A$;B$')).toBe("XBC  Y");
    expect(basic.type("RUN")).toBe("XBC  Y");
    expect(basic.type("LIST")).toContain('A$="ABC":B$="DEF"');
  });

  it("runs a statement that a POKE has changed", () => {
    expect(run("PRINT 1;", `IF N=0 THEN N=1:POKE ${word(16548)}+6,55:GOTO 10`)).toBe(" 1  7 ");
  });

  it("lets a string be pointed at the screen, and survive a collection there", () => {
    const point = "V=VARPTR(A$):POKE V,2:POKE V+1,0:POKE V+2,60:F=FRE(A$)";
    expect(direct(`A$="":${point}:LSET A$="HI":PRINT PEEK(15360);PEEK(15361)`)).toBe(" 72  73 ");
  });

  it("protects high memory in the manual's way", () => {
    const basic = new TestBasic();
    basic.run("CLEAR 4200:POKE 16561,19:POKE 16562,240:CLEAR", 'A$="AB"+"C"');
    expect([...basic.memory.read(0xf011, 4)]).toEqual([65, 66, 67, 0]);
  });

  it("takes the top half of memory as negative or positive", () => {
    expect(direct("POKE &FFFD,4:PRINT PEEK(-3);PEEK(65533)")).toBe(" 4  4 ");
    expect(direct("POKE 65536,0")).toBe("Overflow");
    expect(direct("POKE 0,256")).toBe("Illegal function call");
  });

  it("comes back to READY or stays interruptible, whatever is poked into its own memory", () => {
    const address = fc.oneof(
      fc.integer({ min: 0x4080, max: 0x4130 }),
      fc.integer({ min: 0x6360, max: 0x6480 }),
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(address, fc.nat(255)), { maxLength: 6 }), (pokes) => {
        const basic = new TestBasic();
        basic.patience = 1_000_000;
        basic.run(
          'DIM A$(3),B(2,2):DEF FNA(X)=X+1:FOR I=0 TO 2:STOP:READ A$(I):B(I,I)=FNA(I):C$=A$(I)+"X"',
          'PRINT FRE("");C$;B(1,1):GOSUB 30:NEXT:CMD"V":CMD"L"A$(0):CLEAR:LIST',
          "RETURN:DATA A,B,C",
        );
        pokes.forEach(([at, value]) => basic.memory.writeByte(at, value));
        ["CONT", "CONT", "CONT", "5 REM", "RUN"].forEach((line) => basic.type(line));
        expect(basic.state).not.toBe("left");
      }),
      { numRuns: 60 },
    );
  });
});

describe("string space", () => {
  it("starts at 50 bytes, and CLEAR changes it until the next CLEAR n", () => {
    const basic = new TestBasic();
    expect(basic.type('PRINT FRE("")')).toBe(" 50 ");
    expect(basic.type("A$=STRING$(51,65)")).toBe("Out of string space");
    basic.type("A=1:CLEAR 300");
    expect(basic.run('A$=STRING$(51,65):PRINT FRE("");A;MEM=FRE(0)')).toBe(" 249  0 -1 ");
    expect(basic.type("CLEAR 32767:DIM A(2000)")).toBe("Out of memory");
  });

  it("keeps every string through collections", () => {
    const assignments = fc.array(fc.tuple(fc.nat(3), fc.stringMatching(/^[A-Z]{0,10}$/)));
    fc.assert(
      fc.property(assignments, (steps) => {
        const basic = new TestBasic();
        const names = ["A$", "B$", "C$(0)", "C$(7)"];
        const expected = ["", "", "", ""];
        for (const [index, text] of steps) {
          basic.type(`${names[index]}="${text}"`);
          expected[index] = text;
        }
        expect(basic.type(`PRINT ${names.join('"|"')}"|"`)).toBe(`${expected.join("|")}|`);
      }),
    );
  });
});
