import { describe, expect, it } from "vitest";
import { BREAK, direct, run, TestBasic } from "../../../support/superbasic.ts";

describe("the BASIC command", () => {
  const freeWith = (tail: string) => Number(direct("PRINT MEM", { tail }));

  it("takes 289 bytes for each buffer, or 545 with V", () => {
    expect(freeWith("") - freeWith("4")).toBe(289);
    expect(freeWith("0") - freeWith("2V")).toBe(2 * 545);
  });

  it("protects memory, and then obeys a command", () => {
    const files = { "ONE/BAS": "1 PRINT PEEK(16561)+256*PEEK(16562)" };
    for (const tail of ['2V,60000,RUN "ONE/BAS"', '60000,RUN"ONE/BAS"', ',60000,run"ONE/BAS"']) {
      expect(new TestBasic({ tail, files }).signOn).toBe(" 59999 \nREADY\n>");
    }
  });

  it.each([
    ["16", "There can be at most 15 file buffers\n"],
    ["70000", "Memory ends at 65535\n"],
    ["1000", "Out of memory\n"],
    ["*", "There is no BASIC program to recover\n"],
  ])("refuses %s", (tail, message) => {
    expect(new TestBasic({ tail })).toMatchObject({ signOn: message, state: "left" });
  });

  it("recovers a program in mid-loop with *", () => {
    const basic = new TestBasic();
    basic.run('A$="K"+"EPT":FOR I=1 TO 2:PRINT A$;I:CMD"S":NEXT');
    expect(basic.state).toBe("left");
    expect(basic.start("*")).toBe("Continue? ");
    expect(basic.type("Y")).toBe("KEPT 2 \n");
  });

  it("recovers a program that a reset has cut short", () => {
    const basic = new TestBasic();
    basic.run("A=5", "INPUT B:PRINT A*B");
    basic.start("*");
    basic.type("Y");
    expect(basic.type("3")).toBe(" 15 ");
  });

  it("captures a program from wherever it lies with !", () => {
    const basic = new TestBasic({ tail: "9" }).enter("PRINT 7");
    basic.start("!");
    expect(basic.type("RUN")).toBe(" 7 ");
  });

  it('goes to Level II with CMD"W", and comes back with #', () => {
    const basic = new TestBasic({ tail: "60000" }).enter("CLOSE:PRINT PEEK(16562)");
    basic.type('CMD"W"');
    expect(basic.type("RUN")).toBe("?L3 Error in 10");
    expect(basic.type("SYSTEM")).toBe("*? ");
    basic.type("/16480");
    expect(basic.state).toBe("left");
    basic.start("#");
    expect(basic.type("RUN")).toBe(" 234 ");
  });
});

describe("CMD", () => {
  it("zeroes an array with K and removes one with L", () => {
    expect(direct('DIM A%(6,7,4):A%(1,2,3)=5:CMD"K"A%(0,0,0):PRINT A%(1,2,3)')).toBe(" 0 ");
    expect(direct('B=0:B=MEM:DIM A%(6,7,4):CMD "L" A%(0,0,0):PRINT B-MEM')).toBe(" 0 ");
    expect(direct('DIM A(5),B(5):B(5)=2:CMD"L"A(0):DIM A(20):PRINT B(5)')).toBe(" 2 ");
  });

  it.each([
    ['"Q",I', ",ASH,BIRCH,ELM,OAK,YEW,"],
    ['"Q",-I', "YEW,OAK,ELM,BIRCH,ASH,,"],
    ['"Q",3', ",ELM,OAK,YEW,BIRCH,ASH,"],
    ['"O",5', ",ASH,BIRCH,ELM,OAK,YEW,"],
  ])("sorts with %s", (sort, shown) => {
    const fill = "DIM A$(5):FOR I=1 TO 5:READ A$(I):NEXT:DATA YEW,ELM,OAK,BIRCH,ASH";
    expect(run(fill, `CMD${sort},A$(0)`, 'FOR I=0 TO 5:PRINT A$(I)",";:NEXT')).toBe(shown);
  });

  it("sorts whole rows by one column", () => {
    const shown = run(
      "DIM A$(2,1):FOR I=0 TO 2:READ A$(I,0),A$(I,1):NEXT:DATA A,3,B,1,C,2",
      'CMD"Q",2,A$(0,0),1:FOR I=0 TO 2:PRINT A$(I,0)A$(I,1);:NEXT',
    );
    expect(shown).toBe("B1C2A3");
  });

  it("shows variables twelve at a time with V", () => {
    const basic = new TestBasic();
    const shown = basic.type('Z$="HI":N1%=-4:DIM A,B,C,D,E,F,G,H,I,J,K,L,M,Q(3):CMD"V"');
    expect(shown).toMatch(/^\fZ\$ {2}= "HI"\nN1% =-4\n(.*\n){9}J! {2}= 0\n$/);
    expect(basic.press(" ")).toBe("K!  = 0\n");
    expect(basic.press("\r")).toBe("L!  = 0\nM!  = 0\nREADY\n>");
  });

  it("passes the rest to the machine and the DOS, if there is room", () => {
    const basic = new TestBasic();
    expect(basic.type('CMD"T":CMD"r":CMD"D":CMD"DIR"+" 1":PRINT 1')).toBe(" 1 ");
    expect(basic.type('DIM A%(17000):CMD"FREE":PRINT 2')).toBe("Command ignored!\n 2 ");
    expect(basic.commands).toEqual(["DI", "EI", "debug", "DIR 1"]);
  });

  it("says that there is no cassette", () => {
    expect(direct("CLOAD")).toBe("This machine has no cassette recorder");
    expect(direct("PRINT#-1,A")).toBe("This machine has no cassette recorder");
  });
});

describe("the Model 4 edition", () => {
  const model4 = () => new TestBasic({ edition: "model4" });

  it.each([
    ["POKE 100,52:POKE 101,171:?HEX$(WPEEK(100));BIN$(5)", "AB340000000000000101"],
    ['?"A"IND(3)"B"', "A   B"],
    ['LPRINT "ABC";:?LPOS(0)', " 3 "],
    ["A(1)=5:ZERO A(0):?A(1):ERASE A(0):DIM A(20)", " 0 "],
    ["DIM A(2):A(0)=3:A(2)=-1:SORT A(0):?A(0);A(1);A(2)", "-1  0  3 "],
    ['A$="X"+"Y":CLEAR 500:?A$;FRE("")', "XY 498 "],
    ["EXIT 10", "NEXT without FOR"],
    ['GOTO "NOWHERE"', "Undefined line number"],
  ])("%s", (line, shown) => {
    expect(model4().type(line)).toBe(shown);
  });

  it("leaves its keywords as names in Level II", () => {
    expect(direct('ZERO=1:CALL=2:HEX$="A":PRINT ZE+CA;HE$')).toBe(" 3 A");
  });

  it("goes to labels", () => {
    const basic = model4().enter(
      'LABEL"Go":ON ERROR GOTO "Trap":ON 2 GOSUB 10,"Sub":RESTORE "D":READ A:ERROR 1',
      'LABEL "Sub":PRINT "S";:RETURN:DATA 1',
      'LABEL"Trap":RESUME "D"',
      'LABEL"D":DATA 2:IF A=1 THEN "Go" ELSE "end"',
      'LABEL"END":STOP',
      'LABEL"end":PRINT A',
    );
    expect(basic.type('RUN LABEL"Go"')).toBe("S 2 ");
  });

  it("leaves the innermost loop with EXIT", () => {
    const lines = ["FOR I=1 TO 2:FOR X=1 TO 9:IF X=3 THEN EXIT 30", "NEXT X", "PRINT X;:NEXT"];
    expect(model4().run(...lines)).toBe(" 3  3 ");
  });

  it("branches on BREAK after ON STOP, except within INPUT", () => {
    const basic = model4();
    basic.patience = 500_000;
    basic.run("ON STOP GOTO 40", "INPUT A", "GOTO 30", 'PRINT "CAUGHT"');
    expect(basic.press(BREAK)).toBe("\n? ");
    basic.type("1");
    expect(basic.press(BREAK)).toBe("CAUGHT\nREADY\n>");
  });

  it('ignores BREAK after CMD"B"', () => {
    const basic = model4();
    basic.patience = 500_000;
    basic.run('CMD"B"', "GOTO 20");
    expect(basic.press(BREAK)).toBe("");
  });

  it("fills the screen, calls an address, and deletes any range", () => {
    const basic = model4().enter("REM", "REM");
    basic.type("CLS 191:CALL &HF000:DELETE 5-15");
    expect(new Set(basic.screen.cells)).toEqual(new Set([191]));
    expect(basic.commands).toEqual(["call 61440"]);
    expect(basic.type("LIST")).toBe("20 REM");
  });

  it("reads a field that takes only the characters of its mask", () => {
    const basic = model4();
    const field = () => String.fromCharCode(...basic.screen.cells.subarray(709, 713));
    expect(basic.run('INPUT @704,3,95,USING "012345","PICK ";S:PRINT S')).toBe("PICK ");
    basic.press("19X2");
    expect(field()).toBe("12_ ");
    basic.press("\b345");
    expect(field()).toBe("134 ");
    expect(basic.press("\r")).toContain(" 134 ");
  });

  it("ends a # field when it is full", () => {
    const basic = model4();
    basic.run('LINE INPUT!2,1,#2,46,NOT USING "A",A$:PRINT A$');
    expect(basic.press(",AB")).toBe(",B\nREADY\n>");
    expect(basic.screen.cells[66]).toBe(",".charCodeAt(0));
  });
});
