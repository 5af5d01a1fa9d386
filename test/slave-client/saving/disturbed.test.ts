// Boards of every servant are cut off, reloaded and killed at random, and must end as if in peace.
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { TakenBoard } from "#protocol";
import type { Account } from "#server/accounts/accounts";
import type { System } from "#server/system/system";
import { afterCrash, systemOnFile } from "#test/support/crashes";
import { hasCheckpoint, Tab } from "#test/support/saved-boards";
import { accountOf, startSystem } from "#test/support/test-system";
import { install, WORKLOADS } from "./workloads.ts";

const SEED = Number(process.env.MDZOS_SEED ?? 1982);
const RUNS = Number(process.env.MDZOS_SAVED_RUNS ?? 1);

const OPTIONS = { now: () => Date.UTC(2001, 1, 3, 12) };

interface Disturbance {
  readonly kind: "cut" | "reload" | "kill";
  /** Timers and messages since the last one. */
  readonly after: number;
  readonly longestReplayMs: number;
}

const disturbances = fc.array(
  fc.record({
    kind: fc.constantFrom<Disturbance["kind"]>("cut", "reload", "kill", "kill"),
    after: fc.integer({ min: 4, max: 45 }),
    // From a checkpoint at every chance, to none at all.
    longestReplayMs: fc.constantFrom(0.1, 2, 10, Infinity),
  }),
  { minLength: 25, maxLength: 25 },
);

function outcomeOn(system: System, account: Account) {
  const own = system.listSegments().filter(({ owner }) => owner === account.id);
  const files = own.flatMap(({ name }) => {
    const segment = system.files(account, name);
    const visible = segment.list().filter((file) => !file.system);
    return visible.map((file) => [
      name,
      file.name,
      Buffer.from(segment.get(file.name)).toString("hex"),
    ]);
  });
  const chunks = system.store.database.prepare("SELECT data FROM print_chunks ORDER BY job, chunk");
  return { files, printed: Buffer.concat(chunks.pluck().all() as Buffer[]).toString("latin1") };
}

/** The master itself crashes at the disturbance numbered `crashAt`. */
async function work(typing: string, plan: readonly Disturbance[], crashAt = -1) {
  let system = crashAt < 0 ? startSystem(OPTIONS) : systemOnFile(OPTIONS);
  const account = accountOf(system, "ada");
  let done = 0;
  let fromCheckpoints = 0;
  let eventsLeft = Infinity;
  let tab: Tab;
  install(system, account);

  function disturb() {
    const { kind } = plan[done] as Disturbance;
    if (done++ === crashAt) {
      system = afterCrash(system, OPTIONS);
      tab.kill();
    } else if (kind === "reload") {
      tab.saved.putAway();
      tab.isDead = true;
    } else {
      tab[kind]();
    }
    eventsLeft = plan[done]?.after ?? Infinity;
  }
  const options = () => ({
    longestReplayMs: plan[done]?.longestReplayMs,
    beforeEvent: () => eventsLeft-- === 0 && disturb(),
  });

  tab = await Tab.open(() => system, account, options());
  const [start = "", rest = ""] = typing.split(/(?<=^.*\n)/);
  await tab.enter(start);
  tab.slave.setSpeed("full");
  // The board stands still until its typing is safe, since a kill may lose the last moment's keys.
  tab.slave.setDisplayBusy(true);
  tab.saved.terminal.paste(rest);
  await tab.until(() => tab.saved.saving === "saved");
  tab.slave.setDisplayBusy(false);
  eventsLeft = plan[0]?.after ?? Infinity;
  for (await tab.until(() => tab.isSettled); tab.isDead; await tab.until(() => tab.isSettled)) {
    await setImmediate();
    const taken = system.master.takeBoard(account, tab.id) as TakenBoard;
    fromCheckpoints += Number(hasCheckpoint(taken));
    tab = await Tab.open(() => system, account, options(), taken);
  }
  eventsLeft = Infinity;
  return {
    done,
    fromCheckpoints,
    outcome: { screen: await tab.text(), ...outcomeOn(system, account) },
  };
}

describe.each(Object.entries(WORKLOADS))("%s", (name, typing) => {
  it(
    "ends with the same screen, files and printout as an undisturbed run",
    async () => {
      const { outcome: calm } = await work(typing, []);
      expect(calm.files.length).toBeGreaterThan(2);
      const plans = fc.sample(disturbances, { seed: SEED + name.length, numRuns: RUNS });
      let checkpoints = 0;
      for (const [run, plan] of plans.entries()) {
        // Whatever the seed, one stretch is full of checkpoints.
        plan[1] = { kind: "kill", after: 30, longestReplayMs: 0.1 };
        const { done, fromCheckpoints, outcome } = await work(typing, plan, run % 2 === 0 ? 3 : -1);
        expect(done).toBeGreaterThan(3);
        expect(outcome).toEqual(calm);
        checkpoints += fromCheckpoints;
      }
      // When a checkpoint falls depends on the host's speed, so a run may happen to go on from none.
      for (let extra = 0; checkpoints === 0 && extra < 10; extra++) {
        const kills = plans[0].map(({ after }) => ({
          kind: "kill",
          after: after + extra,
          longestReplayMs: 0.1,
        }));
        const { fromCheckpoints, outcome } = await work(typing, kills);
        expect(outcome).toEqual(calm);
        checkpoints += fromCheckpoints;
      }
      expect(checkpoints).toBeGreaterThan(0);
    },
    60_000 * RUNS,
  );
});
