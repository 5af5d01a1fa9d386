// Other people's programs. docs/superbasic.md explains the ones that stop.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { Address } from "#slave-client/servants/superbasic/memory/pointers";
import { softwarePath } from "../../../support/outside-material.ts";
import { BREAK, TestBasic } from "../../../support/superbasic.ts";

const games = softwarePath("coding-horror/basic-computer-games", "");

function loaded(path: string, tail = "") {
  const basic = new TestBasic({ tail, files: { P: readFileSync(path, "latin1") } });
  return { basic, complaint: basic.type('LOAD"P"') };
}

/** Why a program reached neither a prompt nor its end. */
function troubleOf(path: string, isStrict: boolean) {
  const { basic, complaint } = loaded(path);
  if (path.endsWith("distributions.bas")) {
    // It would roll its dice 100,000 times.
    basic.type("100 FOR X=1 TO 100");
  }
  if (isStrict) {
    basic.memory.writeByte(Address.hasForeignRandom, 0);
  }
  // That one takes minutes to place its ships.
  basic.patience *= path.endsWith("salvo.bas") ? 5 : 1;
  const error = complaint || /.* in \d+$/.exec(basic.type("RUN"))?.[0];
  return basic.state === "busy" ? "endless" : error;
}

describe.skipIf(!games)("BASIC Computer Games", () => {
  const paths = () =>
    readdirSync(games!, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .flatMap(({ name }) =>
        readdirSync(join(games!, name)).map((file) => join(games!, name, file)),
      )
      .filter((path) => path.endsWith(".bas"));
  const troubles = (isStrict: boolean) =>
    Object.fromEntries(
      paths()
        .map((path) => [basename(path), troubleOf(path, isStrict)])
        .filter(([, trouble]) => trouble),
    );

  it("run to their first prompt or their end, but for five", () => {
    expect(paths()).toHaveLength(105);
    expect(troubles(false)).toEqual({
      "checkers.annotated.bas": "Line 1 of the file has no number",
      "civilwar.bas": "Illegal function call in 89",
      "king_variable_update.bas": "Line 192 of the file has no number",
      "poetry.bas": "endless",
      "superstartrek.bas": "Out of string space in 1600",
    });
  });

  it("lose nine more when RND(1) is always 1", () => {
    expect(Object.keys(troubles(true))).toHaveLength(14);
  });

  it("include a poet who writes the same verse each time, until BREAK", () => {
    const { basic } = loaded(join(games!, "70_Poetry/poetry.bas"));
    basic.patience = 10_000_000;
    const lines = basic.type("RUN").split("\n");
    expect(lines.slice(5, 8)).toEqual([
      "MIDNIGHT DREARY",
      "BIRD OR FIEND THRILLED ME SIGN OF PARTING ...EVERMORE ",
      "BIRD OR FIEND BURNED",
    ]);
    expect(basic.state).toBe("busy");
    expect(basic.press(BREAK)).toMatch(/BREAK in \d+\nREADY\n>$/);
  });

  it("include a number that halving the range finds", () => {
    const { basic } = loaded(join(games!, "41_Guess/guess.bas"));
    basic.type("RUN");
    let shown = basic.type("1000");
    for (let low = 1, high = 1000; low <= high && !shown.includes("THAT'S IT");) {
      const guess = Math.floor((low + high) / 2);
      shown = basic.type(String(guess));
      [low, high] = shown.includes("TOO LOW") ? [guess + 1, high] : [low, guess - 1];
    }
    expect(shown).toContain("THAT'S IT");
  });

  it("include a lander that falls as the book's does", () => {
    const { basic } = loaded(join(games!, "59_Lunar_LEM_Rocket/lunar.bas"));
    basic.type("RUN");
    const shown = Array.from({ length: 12 }, () => basic.type("0")).at(-1);
    expect(shown).toMatch(/ON MOON AT 113\.55\d SECONDS - IMPACT VELOCITY 4008\.79 MPH/);
  });

  it("include Super Star Trek, given its string space", () => {
    const { basic } = loaded(join(games!, "84_Super_Star_Trek/superstartrek.bas"), "CLEAR 600");
    expect(basic.type("RUN")).toMatch(/KLINGONS REMAINING.*COMMAND\? $/s);
    expect(basic.type("LRS")).toContain("LONG RANGE SCAN FOR QUADRANT");
    basic.type("SHE");
    expect(basic.type("500")).toContain("SHIELDS NOW AT 500 UNITS");
  });
});
