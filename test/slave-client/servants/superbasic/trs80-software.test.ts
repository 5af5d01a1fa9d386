// Programs that were written for the TRS-80. docs/superbasic.md explains the ones that stop.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { Disk } from "#disk-store/formats/multidos/index";
import { bytesOf, textOf } from "#protocol";
import { runNow } from "#task";
import { startMultidos } from "../../../support/multidos.ts";
import { softwarePath } from "../../../support/outside-material.ts";
import { TestBasic } from "../../../support/superbasic.ts";
import { accountOf } from "../../../support/test-system.ts";

const andrew = softwarePath("nickandrew/nick-src-trs80", "basic");
const schweda = softwarePath("cschweda/trs80-emulator", "public/programs");
const trek = softwarePath("cschweda/trs80-emulator", "src/data/super-star-trek.bas");
const expert = softwarePath("Egbert-Azure/TRS80M1", "software/expertsystem");

const VIDEO_RAM = [0x3c00, 1024] as const;

/** The error that stops each program in a folder before it waits for a key, if one does. */
function errorsIn(folder: string, pattern: RegExp) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    names
      .filter((name) => pattern.test(name))
      .map((name) => {
        const basic = new TestBasic({ files: { P: readFileSync(join(folder, name), "latin1") } });
        basic.patience /= 4;
        const shown = basic.type('LOAD"P"') || /.* in \d+$/.exec(basic.type("RUN"))?.[0];
        return [basename(name), shown ?? "runs"];
      }),
  );
}

async function play(path: string, model: string) {
  const { system, terminal, memory } = await startMultidos(model, undefined, "alice");
  const { volume } = system.files(accountOf(system, "alice"), "alice-T");
  runNow(new Disk(volume).writeFile("GAME", readFileSync(path)));
  terminal.slave.paste(bytesOf('BASIC RUN"GAME"\r'));
  const screen = () => textOf(memory.read(...VIDEO_RAM));
  return {
    press: (keys: string) => terminal.slave.type(bytesOf(keys)),
    sees: (pattern: RegExp) => expect.poll(screen, { timeout: 60_000 }).toMatch(pattern),
  };
}

describe.skipIf(!andrew)("Nick Andrew's programs", () => {
  it("run, but for those that need their own machine or data", () => {
    const stopped = Object.entries(errorsIn(andrew!, /(?<!master)\.bas$/));
    expect(stopped).toHaveLength(14);
    expect(Object.fromEntries(stopped.filter(([, error]) => error !== "runs"))).toEqual({
      "reminder.bas": "Subscript out of range in 3060",
      "renumber.bas": "Subscript out of range in 30",
      "rou.bas": "BREAK in 160",
      "transmit.bas": "Undefined line number in 1008",
    });
  });

  it("include one that lowers the top of memory for a sound routine", async () => {
    const game = await play(join(andrew!, "appoint/master.bas"), "1");
    await game.sees(/<K> {2}TO KILL A DATA FILE/);
    game.press("C\r\r ");
    await game.sees(/REMIND2\/DAT.*INPUT DATE/s);
  });
});

describe.skipIf(!expert)("an expert system", () => {
  it("runs from listings and from a tokenised file", () => {
    const outcomes = Object.values(errorsIn(expert!, /\.(bas|asc|sav)$/));
    expect(outcomes).toEqual(Array(11).fill("runs"));
  });
});

describe.skipIf(!schweda || !trek)("games", () => {
  it("City Defence fires with machine code that it keeps in an array", async () => {
    const game = await play(join(schweda!, "m2.bas"), "3");
    await game.sees(/ 100 .* 100 .*Vancouver/s);
    game.press(" ");
    await game.sees(/ 9\d .*Vancouver/s);
  });

  it("Android Nim, from its tape, has its sound packed in strings", async () => {
    const game = await play(join(schweda!, "andrnim.cas"), "1");
    await game.sees(/adjust the volume/);
    game.press(" ");
    await game.sees(/First move by you/);
    game.press("1");
    await game.sees(/\* {2}"ANDROID NIM"/);
  });

  it("Snake Eggs and Bee Wary get past their instructions", async () => {
    const eggs = await play(join(schweda!, "snakeggs.cas"), "1");
    await eggs.sees(/BAR TO BEGIN/);
    eggs.press(" ");
    await eggs.sees(/\$1,000\.00/);
    const bee = await play(join(schweda!, "beewary.cas"), "1");
    await bee.sees(/PRESS "ENTER"/);
    bee.press("\r");
    await bee.sees(/THIS IS YOUR BEE/);
  });

  it("Super Star Trek takes orders, from its listing and from its tape", async () => {
    for (const path of [trek!, join(schweda!, "sstrek.cas")]) {
      const game = await play(path, "3");
      await game.sees(/COMMAND\?/);
      game.press("SHE\r500\r");
      await game.sees(/SHIELDS NOW AT 500/);
    }
  });
});
