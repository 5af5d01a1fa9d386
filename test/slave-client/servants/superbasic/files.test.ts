import { describe, expect, it } from "vitest";
import { direct, TestBasic } from "../../../support/superbasic.ts";

const withFiles = (files: Record<string, string>) => new TestBasic({ files });

describe("sequential files", () => {
  it("are written as the screen would be, and extended with E", () => {
    const basic = withFiles({ F: "OLD\r" });
    basic.type('OPEN"O",1,"F":PRINT#1,1;"A","B":PRINT#1,USING"#.#";2;:CLOSE#1');
    basic.type('OPEN"extend",3,"F":PRINT#3,"!":CLOSE 2,3');
    expect(basic.files.get("F")).toBe(`${" 1 A".padEnd(16)}B\r2.0!\r`);
  });

  it("are read by items", () => {
    const basic = withFiles({ F: ' 1.3  -2,3\r 4 \r  "A, B" , C "D"\r\nE\n\rF\rG' });
    basic.type('OPEN"I",1,"F":INPUT#1,A#,B,C,D,A$,B$,C$');
    expect(basic.type('PRINT A#;B;C;D;A$"|"B$"|"LEN(C$);EOF(1)')).toBe(
      ' 1.3 -2  3  4 A, B|C "D"| 2  0 ',
    );
    expect(basic.type("INPUT#1,A$:PRINT A$;EOF(1)")).toBe("G-1 ");
    expect(basic.type("INPUT#1,A")).toBe('"EOF" reached before any characters read');
  });

  it("are read by lines of up to 255 characters", () => {
    const basic = withFiles({ F: `${"A".repeat(255)}\r${"B".repeat(300)}\r\r "C",` });
    const shown = basic.run(
      'CLEAR 999:OPEN"I",1,"F":PRINT LOF(1);LOC(1)',
      "LINE INPUT#1,A$:PRINT LEN(A$);:IF NOT EOF(1) THEN 20",
    );
    expect(shown).toBe(" 3  0 \n 255  255  45  0  5 ");
  });

  it.each(["END", "CLEAR", "NEW", "RUN", "5 REM", 'CMD"S"', 'KILL"G"'])(
    "are closed by %s",
    (line) => {
      const basic = withFiles({ G: "" });
      basic.type('OPEN"O",1,"F":PRINT#1,STRING$(200,65);STRING$(200,66);');
      basic.type(line);
      expect(basic.files.get("F")).toHaveLength(400);
    },
  );
});

describe("random files", () => {
  it("keep records of the length that they were made with", () => {
    const basic = withFiles({});
    basic.run(
      'OPEN"R",1,"T",14:FIELD 1,2 AS N$,8ASD$,4 AS T$',
      'LSET N$=MKI$(-7):LSET D$=MKD$(1#/3):RSET T$="AB":PUT 1,2:LSET T$="TOO LONG":PUT#1:CLOSE',
      'OPEN"D",2,"T":FIELD#2,2 AS N$,8 AS D$,4 AS T$:FIELD 2,12 AS W$:GET 2,2:K$=T$',
      "PRINT CVI(N$);CVD(D$);T$;LEN(W$);LOF(2);LOC(2);EOF(2)",
      "GET 2:PRINT K$;T$;EOF(2):GET 2,9:PRINT CVI(N$)",
    );
    expect(basic.screen.output).toContain(
      "-7  .3333333333333333   AB 12  3  2  0 \n  ABTOO -1 \n 0 ",
    );
    expect(basic.files.get("T")).toHaveLength(42);
  });
});

it.each([
  ['OPEN"X",1,"F"', "Incorrect file mode"],
  ['OPEN"I",4,"F"', "The buffer number is not available or was used improperly"],
  ['OPEN"D",1,"NONE"', "File not found"],
  ['OPEN"I",1,"F":OPEN"I",1,"F"', "File previously opened"],
  ['OPEN"I",1,"F":OPEN"I",2,"F":OPEN"O",3,"F"', "File previously opened"],
  ['OPEN"I",1,"F":PRINT#1,1', "Access mode differs from OPEN mode"],
  ["GET 1", "The file has not been opened"],
  ['OPEN"R",1,"F":GET 1,0', 'Bad "PUT" or "GET" parameter'],
  [
    'OPEN"R",1,"F",9:FIELD 1,5 AS A$,5 AS B$',
    "Field organization exceeded the logical record length",
  ],
])("%s gives its error, and leaves the file", (line, message) => {
  const basic = withFiles({ F: "KEPT" });
  expect(basic.type(line)).toBe(message);
  expect(basic.files.get("F")).toBe("KEPT");
});

describe("program files", () => {
  it("are saved tokenised or as text, and load the same", () => {
    const basic = withFiles({}).enter("PRINT 2^3");
    basic.type('SAVE"T":SAVE"A",A');
    expect(basic.files.get("T")).toMatch(/^\xff..\n\0\xb2 2\xd13\0\0\0$/s);
    expect(basic.files.get("A")).toBe("10 PRINT 2[3\r");
    for (const line of ['RUN"T"', 'LOAD"A",R']) {
      basic.type("NEW");
      expect(basic.type(line)).toBe(" 8 ");
    }
  });

  it("are merged over the lines in memory", () => {
    const basic = withFiles({ M: "20 PRINT 5;\r15 PRINT 4;\r" }).enter("PRINT 1;", "PRINT 2;");
    basic.type('MERGE"M"');
    expect(basic.type("RUN")).toBe(" 1  4  5 ");
  });

  it("chain with NAME, which keeps all but functions and literals", () => {
    const next = `1 REM ${"X".repeat(200)}\r2 PRINT A;B(2);C$;"|";D$;EOF(1):PRINT FNA`;
    const shown = withFiles({ N: next }).run(
      'A=1:B(2)=3:C$="X"+"Y":D$="Z":DEF FNA=1',
      'OPEN"I",1,"N":NAME"N",R',
    );
    expect(shown).toBe(" 1  3 XY| 0 \nUndefined function in 2");
  });

  it.each([
    [undefined, "File not found"],
    ["10 REM\nHELLO\n", "Line 2 of the file has no number"],
    ["\xff\x01\x01\x0a\x00\xb2", "Program file is cut short"],
    [
      Array.from({ length: 300 }, (_, line) => `${line} REM ${"X".repeat(200)}`).join("\r"),
      "Out of memory",
    ],
  ])("that cannot be loaded leave the program alone: %#", (content, message) => {
    const basic = withFiles(content ? { F: content } : {}).enter("PRINT 1");
    expect(basic.type('LOAD"F"')).toBe(message);
    expect(basic.type("RUN")).toBe(" 1 ");
  });

  it("give an error for nesting too deep to type", () => {
    const files = { F: `1 PRINT ${"(-".repeat(9000)}1` };
    expect(direct('RUN"F"', { files })).toBe("Out of memory in 1");
  });

  it("cannot be killed by a program while they are open", () => {
    expect(withFiles({ F: "" }).run('OPEN"I",1,"F":KILL"F"')).toBe("File previously opened in 10");
  });
});
