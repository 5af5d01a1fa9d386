import { describe, expect, it } from "vitest";
import { bytesOf } from "#protocol";
import { startMultidos, startMultidosSystem } from "../../../support/multidos.ts";
import { z80, type TestTerminal } from "../../../support/test-system.ts";

const MODELS = ["1", "3", "4", "max80", "esoteric"];
const CONTROL_C = "\x03";

async function startBasic(model = "3", system = startMultidosSystem()) {
  const started = await startMultidos(model, system);
  await started.terminal.type("BASIC");
  return started;
}

/** What follows the echo, without READY. */
async function shown(terminal: TestTerminal, ...lines: string[]) {
  const output = await terminal.type(lines.join("\r"));
  const answer = output
    .replaceAll("\r", "")
    .split(`${lines.at(-1)}\n`)
    .at(-1)!;
  return answer.replace(/\s*READY\n>$/, "").trim();
}

/** Lines that put relocatable code in a string literal, and make it USR 1. */
function packed(source: string) {
  const code = z80(` ${source.replaceAll(" / ", "\n ")}`);
  return [
    `1 A$="${".".repeat(code.length)}":V=VARPTR(A$):P=PEEK(V+1)+256*PEEK(V+2)`,
    `2 FOR I=0 TO LEN(A$)-1:READ B:POKE P+I,B:NEXT:DEFUSR1=P:DATA ${code.join(",")}`,
  ];
}

const DOUBLER = "call 0a7fh / add hl,hl / jp 0a9ah";

describe("USR", () => {
  it.each(MODELS)("passes a number both ways on model %s", async (model) => {
    const { terminal } = await startBasic(model);
    expect(await shown(terminal, ...packed(DOUBLER), "3 PRINT USR1(-21.0)+1", "RUN")).toBe("-41");
  });

  it("takes its address from 16526 in a Level II program", async () => {
    const { terminal } = await startBasic();
    const poke = "3 POKE 16526,P AND 255:POKE 16527,P/256:PRINT USR(4);";
    const other = "4 DEFUSR=0:POKE 16809,201:PRINT USR5(5)";
    expect(await shown(terminal, ...packed(DOUBLER), poke, other, "RUN")).toBe("8  10");
  });

  it("changes a string in place", async () => {
    const { terminal } = await startBasic();
    const code = packed(
      "ex de,hl / inc hl / ld e,(hl) / inc hl / ld d,(hl) / ex de,hl / inc (hl) / ret",
    );
    expect(await shown(terminal, ...code, '3 B$="H"+"AL":PRINT USR1(B$);B$', "RUN")).toBe("IALIAL");
  });

  it("gives errors for a bad argument and for no routine, and stops at a jump to READY", async () => {
    const { terminal } = await startBasic();
    expect(await shown(terminal, "PRINT USR(0)")).toBe("Illegal function call");
    expect(await shown(terminal, ...packed(DOUBLER), "3 A=USR1(1E9)", "RUN")).toBe("Overflow in 3");
    expect(await shown(terminal, ...packed("jp 1a19h"), "3 A=USR1(0):PRINT 3", "RUN")).toBe("");
    expect(await shown(terminal, "PRINT 4")).toBe("4");
  });
});

describe("the machine", () => {
  it("draws points in video RAM", async () => {
    const { terminal } = await startBasic();
    await terminal.type(
      "CLS:SET(0,45):SET(1,47):SET(1,45):RESET(1,45):A=POINT(0,45):B=POINT(1,45)",
    );
    expect(await shown(terminal, "PRINT PEEK(16320);A;B")).toBe("161 -1  0");
    expect(await shown(terminal, "SET(128,0)")).toBe("Illegal function call");
  });

  it("has five zones and more points on 80 columns", async () => {
    const { terminal } = await startBasic("esoteric");
    expect(await shown(terminal, "SET(159,71):PRINT 1,,,,POS(0)")).toMatch(/1 +64\b/);
  });

  it.each([
    ['1 A$=INKEY$:IF A$="" THEN 1', "only a key can end"],
    ['1 N=N+RND(0):A$=INKEY$:IF A$="" THEN 1', "counts as it waits"],
  ])("sees that %s is waiting, and pastes into it", async (loop) => {
    const { terminal } = await startBasic();
    await shown(terminal, loop, '2 PRINT "GOT ";A$:GOTO 1', "RUN");
    expect(await terminal.press("K")).toContain("GOT K");
    expect(await terminal.type("P")).toContain("GOT P");
    expect(await terminal.press(CONTROL_C)).toMatch(/BREAK in [12]/);
  });

  it("pauses a running program at SHIFT-@, and stops it at BREAK", async () => {
    const { terminal } = await startBasic();
    await shown(terminal, '1 PRINT "GO";"ING"', "2 GOTO 2");
    terminal.slave.type(bytesOf("RUN\r"));
    await terminal.untilShown("GOING");
    expect(await terminal.press("`")).toBe("");
    expect(await terminal.press(CONTROL_C)).toContain("BREAK in");
  });

  it("keeps the clock going for TIME$", async () => {
    const { terminal } = await startBasic();
    expect(await shown(terminal, "PRINT TIME$")).toMatch(/^\d\d\/\d\d\/\d\d \d\d:\d\d:\d\d$/);
  });
});

describe("with the DOS", () => {
  it("saves a program that the command line runs, and that writes and reads files", async () => {
    const { terminal } = await startBasic();
    await shown(
      terminal,
      '1 OPEN"O",1,"S/TXT":FOR I=1 TO 200:PRINT#1,I:NEXT:CLOSE:OPEN"I",1,"s/txt:0"',
      '2 OPEN"R",2,"R/DAT",5:FIELD 2,2 AS A$',
      '3 INPUT#1,N:LSET A$=MKI$(N*2):PUT 2:IF NOT EOF(1) THEN 3 ELSE CLOSE:OPEN"D",1,"R/DAT"',
      '4 FIELD 1,2 AS A$:GET 1,150:PRINT CVI(A$);LOF(1);PEEK(16562):CMD"S"',
      'SAVE"P/BAS"',
      'CMD"S"',
    );
    expect(await shown(terminal, 'BASIC 2V,61440,RUN "P/BAS"')).toMatch(
      /^300 {2}200 {2}239\s+MULTIDOS/,
    );
  });

  it("gives the manual's errors, and the DOS's words for them", async () => {
    const { terminal } = await startBasic();
    expect(await shown(terminal, 'LOAD"NONE"')).toBe("File not found");
    expect(await shown(terminal, 'CMD"E"')).toBe("File not in directory.");
    expect(await shown(terminal, 'SAVE"1*"')).toBe("Improper file name");
    expect(await shown(terminal, 'SAVE"A:5"')).toBe("Drive not available");
    expect(await shown(terminal, 'SAVE"A:7"')).toBe("Write protected media");
    expect(await shown(terminal, 'SAVE"A.KEY":KILL"A"')).toBe(
      "Incorrect password used to access file",
    );
  });

  it("runs a program that may only be executed, and then has none of it", async () => {
    const { terminal } = await startBasic();
    await shown(
      terminal,
      '1 PRINT"HI":STOP',
      "2 SECRET",
      'SAVE"P":NEW',
      'CMD"ATTRIB P (U=KEY,P=EXEC)"',
    );
    expect(await shown(terminal, 'LOAD"P"')).toBe("Incorrect password used to access file");
    expect(await shown(terminal, 'RUN"P"')).toMatch(/^HI\s+Break in 1$/i);
    expect(await shown(terminal, ":", "LIST")).not.toContain("SECRET");
    expect(await shown(terminal, "CONT")).toMatch(/^Can't continue/i);
    expect(await shown(terminal, 'RUN"P.KEY"', "LIST")).toContain("2 SECRET");
  });

  it("keeps what was written when the disk fills", async () => {
    const { terminal } = await startBasic("3", startMultidosSystem(128));
    const fill = '1 OPEN"O",1,"BIG:0":FOR I=1 TO 9999:PRINT#1,STRING$(99,65):NEXT';
    expect(await shown(terminal, fill, "RUN")).toBe("Disk space full in 1");
    expect(await shown(terminal, 'CLOSE:OPEN"I",1,"BIG":PRINT I*100-LOF(1)*256<400')).toBe("-1");
  });

  it("runs commands, another BASIC included, in the middle of a loop", async () => {
    const { terminal } = await startBasic();
    await shown(
      terminal,
      '1 A$="K"+"EPT":FOR I=1 TO 2:CMD"BASIC 9":CMD"NOSUCH":PRINT A$;I:NEXT',
      "RUN",
    );
    await shown(terminal, '1 CLEAR 999:A$=STRING$(99,66):DIM Z(999):CMD"S"');
    expect(await shown(terminal, "RUN")).toMatch(/Program not found.\s+KEPT 1/);
    expect(await shown(terminal, 'CMD"S"')).toMatch(/KEPT 2$/);
  });

  it("recovers its program from the DOS prompt", async () => {
    const { terminal } = await startBasic();
    await shown(terminal, '1 A=6:CMD"S":PRINT A*7', "RUN", "BASIC *");
    expect(await terminal.type("Y")).toContain(" 42 ");
  });
});
