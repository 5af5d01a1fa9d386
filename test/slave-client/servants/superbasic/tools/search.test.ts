import { describe, expect, test } from "vitest";
import { onModel4, withProgram } from "#test/support/superbasic-tools";

describe("FIND", () => {
  const basic = withProgram('A=1:PRINT "a b"', "IF A THEN B=1:C=2:D=3 ELSE END", "REM A B");

  test.each([
    ['F":', "10 20/2"],
    ['F"A B"', "10 30"],
    ['F" A ', "20 30"],
    ["FIND PRINT", "10"],
    ['FIND"Z"', "Not found"],
    ["FIND =4:?FI", " 4 "],
  ])("%s", (command, shown) => {
    expect(basic.type(command)).toBe(shown);
  });

  test("breaks no number at the edge of the screen", () => {
    const rows = withProgram(...Array<string>(40).fill("END"))
      .type('F"END')
      .split("\n");
    expect(rows.every((row) => row.length < 64)).toBe(true);
    expect(rows.join(" ").split(" ")).toHaveLength(40);
  });
});

describe("REFERENCE", () => {
  const program = () =>
    withProgram(
      'DEFINT G-K:K=10:K$="K":REM K',
      "K(1)=K+K+K%(2)*K%(10):GOTO 10",
      "PRINT GAMMA;FNK(1.5E+3);&H10:PRINT 10000000",
      "DATA K,10:FIELD 1,2 AS Z$",
    );

  test.each([
    [";K", "K       10/1/$ 20/2(/%(2"],
    [";10", "10      10 20/2"],
    [";gamma", "GA      30"],
    [";#PRINT", "PRINT   30/2"],
    [";Q", "Not found"],
    [";#K", "Syntax error"],
    [";", "Missing operand"],
  ])("%s", (command, shown) => {
    expect(program().type(command)).toBe(shown);
  });

  const namesIn = (listing: string) => listing.replace(/ .*\n?/g, " ").trim();

  test.each([
    [";*", "1 2 10 GA K Z"],
    [";*2", "2 10 GA K Z"],
    [";*G", "GA K Z"],
    [";*#", "DATA GOTO REM DEFINT FIELD PRINT FN + - * ="],
    [";*#PRINT", "PRINT FN + - * ="],
  ])("%s lists from there on", (command, names) => {
    const basic = program();
    expect(namesIn(basic.type(command))).toBe(names);
    expect(basic.printed).toBe("");
  });

  test("$ prints as well", () => {
    const basic = program();
    expect(basic.type(";$K")).toBe(basic.printed.replaceAll("\r", "\n").trimEnd());
    expect(namesIn(basic.printed.replaceAll("\r", "\n"))).toBe("K Z");
  });

  test("a semicolon alone lists each line in turn", () => {
    const basic = program();
    basic.type(";2");
    const starts = [1, 2, 3, 4].map(() => basic.type(";").slice(0, 7));
    expect(starts).toEqual(["20 K(1)", "40 DATA", "No more", "20 K(1)"]);
  });

  test("is @ on the Model 4", () => {
    expect(onModel4("X=1").type("@X")).toBe("X       10");
  });
});
