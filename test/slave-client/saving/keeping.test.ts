// What saving costs, who may take a board up, and when the master lets one go.
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { describe, expect, it } from "vitest";
import { backUp } from "#disk-store/sqlite/backup";
import type { TakenBoard } from "#protocol";
import { signInOf } from "#server/accounts/accounts";
import { BOARD_KEPT_DAYS, MAX_BOARDS_PER_ACCOUNT } from "#server/master/boards/saved-boards";
import type { System } from "#server/system/system";
import { CannotGoOn } from "#slave-client/saved-terminal";
import { SaveSeries } from "#slave-client/saving/saves";
import { temporaryFolder } from "#test/support/running-master";
import { Tab, takeUp } from "#test/support/saved-boards";
import { controlGraceTime } from "#test/support/sleep";
import { accountOf, startSystem } from "#test/support/test-system";

async function atCpm(system = startSystem(), account = accountOf(system, "ada")) {
  const tab = await Tab.open(() => system, account, {});
  await tab.enter("BOOTCPM,5\n");
  return { system, account, tab };
}

function piecesOn({ store }: System) {
  return store.database.prepare("SELECT data FROM board_pieces").pluck().all() as Buffer[];
}

describe("the cost", () => {
  it("is nothing for a board that nobody has typed at", async () => {
    const system = startSystem();
    const tab = await Tab.open(() => system, accountOf(system, "ada"), {});
    await tab.until(() => tab.isSettled);
    tab.saved.putAway();
    await tab.until(() => system.master.slots.length === 0);
    expect(piecesOn(system)).toEqual([]);
  });

  it.each(["", "BAZIC08,5\n", "BOOTCPM,5\n", "MULTIDOS,5\n", "MULTIDOS,5\nBASIC\n"])(
    "is nothing for a board that is idle after %j",
    async (typing) => {
      const system = startSystem();
      const tab = await Tab.open(() => system, accountOf(system, "ada"), {});
      await tab.enter(`${typing}\n`);
      // A tab's timers are cut to 20 ms, so each of these waits stands for many saves.
      await setTimeout(200);
      const sent = tab.sent.length;
      await setTimeout(200);
      expect(tab.sent).toHaveLength(sent);
    },
  );
});

describe("a saved board", () => {
  it("runs in one place at a time", async () => {
    const { system, account, tab } = await atCpm();
    const second = await takeUp(system, account, tab);
    await tab.until(() => tab.saved.saving === "moved");
    tab.saved.terminal.paste("SAVE 1 OLD.COM\n");
    await second.enter("SAVE 1 NEW.COM\n");
    const files = system.files(account, "ADA-C").list();
    expect(files.map(({ name }) => name)).toEqual(["NEW.COM"]);
    expect(system.master.slots).toHaveLength(1);
  });

  it("stops a copy that was cut off while it moved", async () => {
    const { system, account, tab } = await atCpm();
    tab.cut();
    system.master.takeBoard(account, tab.id);
    await tab.until(() => tab.saved.saving === "moved");
  });

  it("is as good as missing to another account, and to an operator", async () => {
    const { system, tab } = await atCpm();
    for (const other of [accountOf(system, "bob"), system.operator]) {
      expect(system.master.listBoards(other)).toEqual([]);
      expect(() => system.master.takeBoard(other, tab.id)).toThrow("no longer kept");
    }
  });

  it("is deleted when its account is revoked", async () => {
    const { system, account, tab } = await atCpm();
    tab.kill();
    expect(piecesOn(system)).not.toEqual([]);
    system.accounts.update(account, { revoked: true });
    expect(piecesOn(system)).toEqual([]);
  });

  it("is deleted when its sign-in ends, and no other is", async () => {
    const { system, account, tab: other } = await atCpm();
    const cookie = system.accounts.issueToken(account, "session");
    const { tab } = await atCpm(system, { ...account, signIn: signInOf(cookie) });
    tab.kill();
    expect(system.master.listBoards(account)).toHaveLength(2);
    system.accounts.revokeToken(cookie, "session");
    expect(system.master.listBoards(account).map(({ id }) => id)).toEqual([other.id]);
  });

  it("is in no backup", async () => {
    const { system } = await atCpm();
    const path = join(temporaryFolder(), "backup");
    await backUp(system.store.database, path);
    const database = new Sqlite(path, { readonly: true });
    expect([piecesOn(system).length > 0, piecesOn({ store: { database } })]).toEqual([true, []]);
    database.close();
  });

  it("is forgotten when its user ends it", async () => {
    const { system, tab } = await atCpm();
    tab.saved.end();
    await tab.until(() => system.master.slots.length === 0);
    expect(piecesOn(system)).toEqual([]);
  });

  it(`is kept for ${BOARD_KEPT_DAYS} days`, async () => {
    let days = 0;
    const now = () => Date.UTC(2001, 0, 1 + days);
    const { system, account, tab } = await atCpm(startSystem({ now }));
    tab.kill();
    days = BOARD_KEPT_DAYS - 1;
    expect(system.master.listBoards(account)).toHaveLength(1);
    days++;
    expect(system.master.listBoards(account)).toEqual([]);
  });

  it("gives way to its account's newer ones", async () => {
    let time = Date.UTC(2001, 0);
    const system = startSystem({ now: () => time++ });
    const account = accountOf(system, "ada");
    const endGraceTime = controlGraceTime();
    const ids: string[] = [];
    while (ids.length <= MAX_BOARDS_PER_ACCOUNT) {
      const tab = await Tab.open(() => system, account, {});
      await tab.enter("\n");
      tab.kill();
      ids.unshift(tab.id);
      await setTimeout(1);
      endGraceTime();
    }
    expect(system.master.listBoards(account).map(({ id }) => id)).toEqual(ids.slice(0, -1));
  });

  it("shows its last screen, and stays as it was, if it cannot go on", async () => {
    const { system, account, tab } = await atCpm();
    tab.kill();
    const taken: TakenBoard = { ...system.master.takeBoard(account, tab.id), isBehind: true };
    const failure = await Tab.open(() => system, account, {}, taken).catch((error) => error);
    expect(failure).toBeInstanceOf(CannotGoOn);
    expect(failure.lastScreen).toMatch(/BOOTCPM,5[^]*A>$/);
    expect(await (await takeUp(system, account, tab)).text()).toMatch(/A>$/);
  });

  it("offers its last screen if another release saved it", async () => {
    const { system, account, tab } = await atCpm();
    tab.kill();
    const taken = system.master.takeBoard(account, tab.id);
    const save = new SaveSeries().unpack(taken.bytes).at(-1);
    const bytes = new SaveSeries().pack({ ...save, notes: { format: "unknown" } });
    const failure = await Tab.open(() => system, account, {}, { ...taken, bytes }).catch(
      (error) => error,
    );
    expect(failure.message).toContain("Another release");
    expect(failure.lastScreen).toMatch(/BOOTCPM,5[^]*A>$/);
  });

  it("is encrypted in the system file", async () => {
    const { system, account, tab } = await atCpm();
    const plain = Buffer.from(system.master.takeBoard(account, tab.id).bytes);
    expect(Buffer.concat(piecesOn(system)).includes(plain.subarray(8, 24))).toBe(false);
  });
});
