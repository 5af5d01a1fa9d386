import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { EMPTY_OPTION } from "#disk-store/formats/menu-file";
import { Disk } from "#disk-store/formats/multidos/index";
import { deleteSegment } from "#server/master/segments/changing";
import { tryToGiveHome } from "#server/master/segments/making";
import { checkSystem } from "#server/system/check";
import { mountFloppy } from "#server/system/floppies";
import { Menus } from "#server/system/menus";
import { runNow } from "#task";
import { startMultidos } from "../../support/multidos.ts";
import { accountOf, openTerminal, startSystem } from "../../support/test-system.ts";

const SIZES = { cpm: 128, microdoz: 128, multidos: 1024 };
const WITH_MULTIDOS = { sharedSectors: SIZES, homeSectors: SIZES };
const ofKind = (system) =>
  system.listSegments().flatMap(({ name, kind }) => (kind === "multidos" ? [name] : []));

/** Starts a system without the kind, lets `prepare` at it, and gives the way to start it with. */
function olderSystem(prepare, hardDrives = [26]) {
  const folder = mkdtempSync(join(tmpdir(), "mdzos-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const options = { path: join(folder, "main.sqlite"), hardDrives };
  const sizes = { cpm: 128, microdoz: 128 };
  const older = startSystem({ ...options, sharedSectors: sizes, homeSectors: sizes });
  older.ensureHomes(accountOf(older, "alice"));
  prepare(older);
  older.close();
  return () => {
    const system = startSystem({ ...options, ...WITH_MULTIDOS });
    tryToGiveHome(system.master.state, accountOf(system, "alice"), "multidos");
    return system;
  };
}

it("makes an account's home when it first runs MULTIDOS, and only then", async () => {
  const system = startSystem(WITH_MULTIDOS);
  await openTerminal(system, "bob");
  const { signOn } = await startMultidos("3", system, "alice");
  await startMultidos("3", system, "alice");
  expect(signOn).toContain(":0 ALICE-T");
  expect(ofKind(system)).toEqual(["TRS80", "ALICE-T"]);
});

it("has room by default for the CP/M homes of 36 accounts", () => {
  const system = startSystem({
    sharedSectors: { cpm: 16384, microdoz: 4096, multidos: 4096 },
    homeSectors: { cpm: 4096, microdoz: 1024, multidos: 1024 },
  });
  for (let number = 1; number <= 36; number++) {
    system.ensureHomes(accountOf(system, `pupil${number}`));
  }
  expect(system.listSegments().filter(({ home }) => home)).toHaveLength(72);
});

describe("an older system", () => {
  it("gets TRS80 once, and its accounts their homes", () => {
    const start = olderSystem(() => {});
    const system = start();
    expect(ofKind(system)).toEqual(["TRS80", "ALICE-T"]);
    deleteSegment(system.master, "TRS80");
    system.close();
    expect(ofKind(start())).toEqual(["ALICE-T"]);
  });

  it("keeps segments that have those names", () => {
    const start = olderSystem((older) => {
      for (const name of ["TRS80", "ALICE-T"]) {
        older.createSegment({ name, kind: "cpm", sectors: 128, access: "open" });
      }
    });
    expect(ofKind(start())).toEqual(["ALICE2-T"]);
  });

  describe("whose owner has changed MENU ONE", () => {
    const menuOf = (system) => new Menus(system.master.state).read("MENU1");

    function setOption(system, number: number, name: string) {
      const menu = menuOf(system);
      const options = menu.options.with(number, { ...EMPTY_OPTION, name });
      new Menus(system.master.state).write({ ...menu, options });
    }

    const withNinth = (name: string) =>
      olderSystem((older) => {
        setOption(older, 4, "OUR CLUB");
        setOption(older, 9, name);
        older.store.database.exec("DELETE FROM properties WHERE name LIKE 'offered:%'");
      });

    it("gets option 9 once", () => {
      const start = withNinth("");
      const system = start();
      const { options } = menuOf(system);
      expect([options[4].name, options[9].command]).toEqual(["OUR CLUB", "MULTIDOS,5"]);
      setOption(system, 9, "");
      system.close();
      expect(menuOf(start()).options[9].name).toBe("");
    });

    it("keeps an option 9 of its own", () => {
      expect(menuOf(withNinth("CHESS")()).options[9].name).toBe("CHESS");
    });
  });

  it("starts though it has no room", () => {
    const start = olderSystem((older) => {
      const used = older.listSegments().reduce((sum, { sectors }) => sum + sectors, 0);
      const sectors = older.store.drives.sectorsOf(5) - used;
      older.createSegment({ name: "REST", kind: "cpm", sectors, access: "open" });
    });
    expect(ofKind(start())).toEqual([]);
  });
});

it("names and dates segments and files, on floppies too", () => {
  const system = startSystem({ ...WITH_MULTIDOS, now: () => new Date(2026, 11, 20, 12).getTime() });
  expect(mountFloppy(system.master.state, 1, { kind: "multidos" }).kind).toBe("multidos");
  for (const [segment, label] of [
    ["TRS80", { name: "TRS80", date: "12/20/26" }],
    ["FLOPPY1", { name: "DATA" }],
  ]) {
    const files = system.files(system.operator, segment);
    files.put("hello.txt", Buffer.from("Hello\n"), { replace: false });
    expect(files.list()).toEqual([{ name: "HELLO/TXT", bytes: 6, readOnly: false, system: false }]);
    const { hostName, data } = files.download("hello/txt", { text: true });
    expect([hostName, data.toString()]).toEqual(["HELLO.TXT", "Hello\n"]);
    const directory = runNow(new Disk(files.volume).directory());
    expect(directory.label).toMatchObject(label);
    expect(directory.find("HELLO/TXT").date).toEqual({ year: 2026, month: 12, day: 20 });
  }
  expect(checkSystem(system.store)).toMatchObject({ problems: [], notes: [] });
});
