// Programs from real North Star disks.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeProgram } from "#disk-store/formats/bazic/program-file";
import { toProgramFile, toProgramText } from "#disk-store/formats/bazic/program-text";
import { findEntry } from "#disk-store/formats/microdoz/directory";
import { bytesOf } from "#protocol";
import { softwarePath } from "../../../support/outside-material.ts";
import { openBazic, syntaxFaults } from "./bazic-terminal.ts";

const games = softwarePath("agtghz/Northstar_Horizon", "northstar.horizon/disks/GAMES.nsi");
const system = softwarePath(
  "hharte/nsdos",
  "disk_images/North_Star_DOS_BASIC_2_2_1_DQ_System_Disk_PN03066A.nsi",
);

function programOn(path: string, name: string) {
  const image = readFileSync(path);
  const sectorSize = path === games ? 256 : 512;
  const { address, sectors } = findEntry(image.subarray(0, 4 * sectorSize), name)!;
  return image.subarray(address * sectorSize, (address + sectors) * sectorSize);
}

/** Without remarks, some of which an older BASIC tokenised in its own way. */
function statementsOf(program: Uint8Array) {
  return decodeProgram(program)?.map(({ number, text }) => [number, text.split("\x8f")[0]]);
}

test.for([
  ["TREK", games],
  ["MOVER", system],
  ["SYSGEN", system],
] as const)(
  "%s loads, and lists as text that tokenises to the same",
  async ([name, path], context) => {
    context.skip(!path);
    const program = programOn(path!, name);
    const terminal = await openBazic();
    terminal.files.put(`${name}.bas`, program, { replace: false });
    expect(await terminal.say(`LOAD ${name}`)).toBe("");
    const listing = await terminal.say("LIST");
    expect(listing).toBe(`\n${toProgramText(program)}`);
    expect(statementsOf(toProgramFile(name, bytesOf(listing)).data)).toEqual(statementsOf(program));
    expect(syntaxFaults(decodeProgram(program) ?? [])).toEqual([]);
  },
);

test.skipIf(!system)("SYSGEN runs to its menu, and ends when it is told to", async () => {
  const terminal = await openBazic();
  terminal.files.put("SYSGEN.bas", programOn(system!, "SYSGEN"), { replace: false });
  expect(await terminal.say("CHAIN SYSGEN")).toMatch(/D, B, or E \]: $/);
  const ending = await terminal.type("E");
  expect(ending).toMatch(/READY\r\n$/);
  expect(ending).not.toContain("ERROR");
});
