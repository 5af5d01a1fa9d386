// Real games, from their title screens into play, as `mdzos run` would feed them.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { startMultidos, startMultidosSystem } from "../../../support/multidos.ts";
import { softwarePath } from "../../../support/outside-material.ts";

const FOLDER = softwarePath("cschweda/trs80-emulator", "public/programs/galaxy.cmd")?.replace(
  /galaxy\.cmd$/,
  "",
);
const CLEAR = "\f";

/** Each has the keys for one wait after another, and what the screen shows after the last. */
const GAMES: [name: string, keys: string[], shown: RegExp][] = [
  ["advland", ["N\r", "\r", "GO EAST\r"], /sleeping dragon/],
  ["armored", ["1"], /ENERGY: 20/],
  ["asylum", ["N", "INVENTORY\r"], /COAT, BEING WORN/],
  ["asylum2", ["N", "INVENTORY\r"], /not carrying anything/],
  ["bedlam", ["\r", "LOOK\r"], /YOU ARE IN A SMALL SQUARE ROOM/],
  ["castle", ["1"], /^[^a-z]*#{3}[^a-z]*$/],
  ["cosmic", [CLEAR, "1"], /Empty.*Full/],
  ["dthmaze", ["N", " "], /Torches/],
  ["eliminat", ["\r", "1"], /BOMBS: 3/],
  ["flipout", ["1", "2", "F"], /Enter move/],
  ["flysauc1", ["5", " "], /SHOTS +001/],
  ["galaxy", [CLEAR, "1"], /Player 1/],
  ["labyrnth", ["N", " "], /Torches/],
  // The score blinks, so only the three ships are sure to show.
  ["meteor2", [CLEAR, "1"], /^ *0? [[#]{3}/],
  ["nova-m3", [CLEAR], /Number of players/],
  ["opus1msg", [], /TRS-80 Concerto/],
  ["pirate", ["N\r", "\r", "GET RUM\r"], /GET RUM\s+OK/],
  ["pyrmdoom", ["N\r", "\r"], /I am in a desert/],
  ["reargard", ["\r", "1"], /Shield:35/],
  ["tankzone", ["\r", "1"], /SCORE/i],
];

async function startGame(name: string, model: string) {
  const system = startMultidosSystem();
  system.files(system.operator, "TRS80").put("GAME/CMD", readFileSync(`${FOLDER}${name}.cmd`), {});
  const { terminal } = await startMultidos(model, system);
  return { terminal, title: await terminal.type("GAME") };
}

describe.skipIf(!FOLDER).each(["1", "3"])("on model %s", (model) => {
  test.each(GAMES)("%s plays", async (name, keys, shown) => {
    const { terminal, title } = await startGame(name, model);
    let screen = title;
    for (const key of keys) {
      screen = await terminal.press(key);
    }
    expect(screen).toMatch(shown);
  });
});

test.skipIf(!FOLDER)(
  "Adventureland saves to tape, and restores from it after a reboot",
  async () => {
    const { terminal } = await startGame("advland", "3");
    for (const line of ["N", "", "GO EAST", "SAVE GAME", ""]) {
      await terminal.type(line);
    }
    terminal.slave.machine.scheduler.interruptWith(0);
    await terminal.type("");
    await terminal.type("GAME");
    await terminal.type("Y");
    expect((await terminal.type("")) + (await terminal.type(""))).toContain("sunny meadow");
  },
);
