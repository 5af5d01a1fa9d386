// A new schema version fails here until stored/ has rows of that version too.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { migrate, MIGRATIONS, SCHEMA_VERSION } from "#disk-store/sqlite/schema";
import { attachRaw, sectorOf } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { startSystem } from "../../support/test-system.ts";

function fileOfVersion(version: number) {
  const database = new Sqlite(join(temporaryFolder(), "main.sqlite"));
  migrate(database, MIGRATIONS.slice(0, version));
  database.exec(readFileSync(join(import.meta.dirname, "stored", `${version}.sql`), "utf8"));
  return database;
}

test.each(MIGRATIONS.map((_, index) => index + 1))(
  "a system of schema %i keeps its sectors, accounts and slaves",
  async (version) => {
    const system = startSystem({
      path: fileOfVersion(version).close().name,
      homeSectors: { cpm: 0, microdoz: 0 },
    });
    expect(system.store.database.pragma("user_version", { simple: true })).toBe(SCHEMA_VERSION);
    expect(system.accounts.findByToken("an-old-token").name).toBe("ada");
    expect((await system.signIn.byPassword("ada", "an old password", "")).name).toBe("ada");

    const slave = await attachRaw(system, "ada", "an-old-key");
    slave.serial = 6;
    expect([slave.number, (await slave.send([3, 3, 9, 0])).byte(6)]).toEqual([3, 0]);
    expect((await slave.read(1, 10)).data).toEqual(sectorOf(0x41));
    expect((await slave.send([3, 2, 8, 0])).byte(6)).toBe(0);
    expect(system.master.state.driveLocks.isLocked(6)).toBe(true);
  },
);

test("steps that are new are applied all together or not at all", () => {
  const database = fileOfVersion(SCHEMA_VERSION);
  const step = "ALTER TABLE accounts ADD COLUMN motto TEXT DEFAULT 'none'";
  expect(() => migrate(database, [...MIGRATIONS, step, "A STEP THAT FAILS"])).toThrow();
  expect(database.pragma("user_version", { simple: true })).toBe(SCHEMA_VERSION);
  migrate(database, [...MIGRATIONS, step]);
  expect(database.prepare("SELECT name, motto FROM accounts").all()).toEqual([
    { name: "ada", motto: "none" },
  ]);
  database.close();
});
