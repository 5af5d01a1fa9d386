import { describe, expect, test } from "vitest";
import { KEYS, onModel4, withProgram } from "#test/support/superbasic-tools";

const { left, shiftUp, up, down, shiftRight, shiftDown } = KEYS;

describe("EDIT", () => {
  test.each([
    ["\r", "PRINT 12+34", "PRINT 12+34"],
    ["6 E", "PRINT ", "PRINT 12+34"],
    [`8 2${left}C9\r`, "PRINT 92+34", "PRINT 92+34"],
    ["6 3D\r", "PRINT !12+!34", "PRINT 34"],
    ["6 2C56\r", "PRINT 56+34", "PRINT 56+34"],
    ["10 9C5\r", "PRINT 12+35", "PRINT 12+35"],
    ["X*2\r", "PRINT 12+34*2", "PRINT 12+34*2"],
    [`X${left}${left}7\r`, "PRINT 12+7", "PRINT 12+7"],
    ["5 H X\r", "PRINT X", "PRINT X"],
    [`IL${shiftUp}S+C-\r`, "LPRINT 12-34", "LPRINT 12-34"],
    [`IL${KEYS.break}E`, "L", "LPRINT 12+34"],
    ["6 K3\r", "PRINT !12+!34", "PRINT 34"],
    ["6 KZ\r", "PRINT !12+34!", "PRINT "],
    ["SZI5\r", "PRINT 12+345", "PRINT 12+345"],
    ["DL\r", "!P!RINT 12+34\n10 RINT 12+34", "RINT 12+34"],
    ["DA\r", "!P!\n10 PRINT 12+34", "PRINT 12+34"],
    ["DQ", "!P!\nREADY", "PRINT 12+34"],
    [`D${KEYS.break}`, "!P!\nREADY", "PRINT 12+34"],
    [`z9${left}d\r`, "!P!RINT 12+34", "RINT 12+34"],
  ])("the keys %j", (keys, shown, stored) => {
    const basic = withProgram("PRINT 12+34");
    expect(basic.press(`EDIT 10\r${keys}`)).toBe(`EDIT 10\n10 ${shown}\n>`);
    expect(basic.listing).toEqual([`10 ${stored}`]);
  });

  test("counts the occurrences that S and K pass", () => {
    const basic = withProgram("A=1:B=2:C=3:D=4:E=5");
    basic.press("E\r2S:2K:\r");
    expect(basic.listing).toEqual(["10 A=1:B=2:E=5"]);
  });

  test("takes no more than a line can hold", () => {
    const basic = withProgram("REM");
    basic.press(`E\rX${"A".repeat(300)}\r`);
    expect(basic.listing[0]).toHaveLength(255);
  });

  test("needs a line that exists", () => {
    expect(withProgram("END").type("EDIT 20")).toBe("Undefined line number");
  });

  test("is also a statement", () => {
    const basic = withProgram("PRINT 1");
    expect(basic.press("X=1:EDIT 10\rX2\r")).toBe("X=1:EDIT 10\n10 PRINT 12\nREADY\n>");
  });

  test("on the Model 4, the right arrow advances and E is gone", () => {
    const basic = onModel4("PRINT 1");
    expect(basic.press(`E10\rE6${KEYS.right}C2\r`)).toBe("E10\n10 PRINT 2\n>");
  });
});

describe("a syntax error", () => {
  const faulty = () => withProgram("A=7", "PRNT A");

  test("opens the editor on its line", () => {
    const basic = faulty();
    expect(basic.press("RUN\r")).toBe("RUN\nSyntax error in 20\nREADY\n20 ");
    basic.press("2 II\r");
    expect(basic.type("RUN")).toBe(" 7 ");
  });

  test.each(["Q", "\r"])("keeps the variables if the editor is left with %j", (key) => {
    const basic = faulty();
    basic.press(`RUN\r${key}`);
    expect(basic.type("?A")).toBe(" 7 ");
  });

  test("does not eat the lines pasted after RUN", () => {
    const basic = faulty();
    expect(basic.paste("RUN\r20 PRINT A\rRUN\r")).toMatch(/in 20\nREADY\n>20 PRINT A\n>RUN\n 7 /);
  });

  test("does not eat text that is pasted into the editor that it opened", () => {
    const basic = faulty();
    basic.press("RUN\r");
    expect(basic.paste("20 PRINT A\rRUN\r")).toBe("\n>20 PRINT A\n>RUN\n 7 \nREADY\n>");
  });

  test("opens nothing from a direct statement, and nor does another error", () => {
    expect(faulty().press("PRNT\r")).toBe("PRNT\nSyntax error\nREADY\n>");
    expect(withProgram("?1/0").press("RUN\r")).toMatch(/in 10\nREADY\n>$/);
  });
});

describe("AUTO", () => {
  test("marks a line that exists, and keeps it if nothing is typed", () => {
    const basic = withProgram("20 REM KEEP");
    expect(basic.press(`AUTO\rA=1\r\rC=3\rD${KEYS.break}`)).toBe(
      "AUTO\n10 A=1\n20*\n30 C=3\n40 D\nREADY\n>",
    );
    expect(basic.listing).toEqual(["10 A=1", "20 REM KEEP", "30 C=3"]);
  });

  test.each([
    ["AUTO 100,5", "100", "105"],
    ["A7", "7", "17"],
    ["A.,2", "50", "52"],
    ["I", "51", "52"],
  ])("%s", (command, first, second) => {
    const basic = withProgram("50 END");
    basic.press(`${command}\rX=1\rY=2\r${KEYS.break}`);
    expect(basic.listing).toEqual(expect.arrayContaining([`${first} X=1`, `${second} Y=2`]));
  });

  test("ends at the highest number, and at a script's empty line", () => {
    expect(withProgram().press("A65529\rEND\r")).toBe("A65529\n65529 END\nREADY\n>");
    expect(withProgram().paste("AUTO\r?5\r\rRUN\r")).toMatch(/>RUN\n 5 \nREADY\n>$/);
  });

  test("refuses a step of 0", () => {
    expect(withProgram().type("AUTO 1,0")).toBe("Illegal function call");
  });
});

describe("single keystrokes", () => {
  const program = () => withProgram("A=1", "STOP", "C=3", "END");

  test("walk through the program", () => {
    const basic = program();
    const numbers = [".", up, up, shiftUp, up, down, shiftRight, down, shiftUp, shiftDown].map(
      (key) => parseInt(basic.press(key)),
    );
    expect(numbers).toEqual([40, 30, 20, 10, 10, 20, 40, 40, 10, 40]);
  });

  test("list the line of the last BREAK, and edit the current one", () => {
    const basic = program();
    basic.type("R");
    expect(basic.press("/")).toBe("\n20 STOP\n>");
    expect(basic.press(",Q")).toBe("\n20 \nREADY\n>");
  });

  test("are lines of their own in a script", () => {
    expect(program().paste("\n5 REM\r.\r")).toBe("\n5 REM\n>.\n5 REM\n>");
  });
});

describe("single letters", () => {
  const program = () => withProgram("?1", "STOP", "?3");

  test.each([
    ["L", "10 PRINT1\n20 STOP\n30 PRINT3"],
    ["l 20-", "20 STOP\n30 PRINT3"],
    ["R30", " 3 "],
    ["P", "30 PRINT3"],
    ["P15", "20 STOP\n30 PRINT3"],
    ["L=5:?L", " 5 "],
    ["A1=2:?A1", " 2 "],
    ["M5,6", "Undefined line number"],
    ["N10,70000", '"70000" is not a number from 0 to 65529'],
  ])("%s", (command, shown) => {
    expect(program().type(command)).toBe(shown);
  });

  test.each([
    ["D", ["10 PRINT1", "20 STOP"]],
    ["D10-20", ["30 PRINT3"]],
    ["M10,25", ["20 STOP", "25 PRINT1", "30 PRINT3"]],
    ["M10,.", ["20 STOP", "30 PRINT1"]],
    ["M.,30", ["10 PRINT1", "20 STOP", "30 PRINT3"]],
    ["N.,20", ["10 PRINT1", "20 PRINT3", "30 PRINT3"]],
  ])("%s", (command, listing) => {
    const basic = program();
    basic.type(command);
    expect(basic.listing).toEqual(listing);
  });

  test("C goes on, and S, L, R and K take files", () => {
    const basic = program();
    basic.type('S"ONE');
    basic.type("NEW");
    expect(basic.type('R"ONE')).toBe(" 1 \nBREAK in 20");
    expect(basic.type("C")).toBe(" 3 ");
    basic.type("NEW");
    basic.type('L"ONE"');
    expect(basic.listing).toHaveLength(3);
    basic.type('K"ONE');
    expect(basic.files.size).toBe(0);
  });

  test("P fills the screen, counting the rows of a long line", () => {
    const basic = withProgram(`REM${"X".repeat(130)}`, ...Array<string>(20).fill("END"));
    expect(basic.type("P0")).toMatch(/^10 .*\n130 END$/s);
    expect(basic.type("P")).toMatch(/^130 .*\n210 END$/s);
  });

  test("R takes a label on the Model 4", () => {
    expect(onModel4("?1", 'LABEL"DOGGY":?2').type('R LABEL"DOGGY"')).toBe(" 2 ");
  });

  test('are gone after CMD"W"', () => {
    const basic = program();
    basic.type('CMD"W"');
    expect(basic.type("L")).toBe("?SN Error");
  });
});
