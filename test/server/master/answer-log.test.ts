import Sqlite from "better-sqlite3";
import fc from "fast-check";
import { expect, test } from "vitest";
import { migrate, MIGRATIONS } from "#disk-store/sqlite/schema";
import { AnswerLog } from "#server/master/queue/answer-log";

const RESET = '{"type":"reset"}';
const message = fc.oneof(
  fc.constant(RESET),
  fc.uint8Array({ minLength: 36, maxLength: 40 }).map((bytes) => Buffer.from(bytes)),
);
const commit = fc.tuple(
  fc.constantFrom("a", "b", "gone"),
  fc.array(message, { minLength: 1, maxLength: 128, size: "max" }),
);

test("each slot's last 64 answers outlast every clearing, and a slot that has gone loses its own", () => {
  fc.assert(
    fc.property(fc.array(commit, { maxLength: 12 }), (commits) => {
      const database = new Sqlite(":memory:");
      migrate(database);
      // A run's first answer clears.
      const newRun = () => new AnswerLog(database, () => ["a", "b"]);
      const all = { a: [], b: [], gone: [] };
      for (const [slot, messages] of [...commits, ["a", [RESET]]]) {
        const answers = messages.map((each, index) => [all[slot].length + index, each]);
        all[slot].push(...answers);
        newRun().append(slot, answers);
      }
      for (const slot of ["a", "b"]) {
        expect(newRun().read(slot).slice(-64)).toEqual(all[slot].slice(-64));
        expect(newRun().read(slot).length).toBeLessThan(3 * 64);
      }
      expect(newRun().read("gone")).toEqual([]);
      database.close();
    }),
    { numRuns: 25 },
  );
});

test("the frames and notices of schema 1 are kept, in order", () => {
  const database = new Sqlite(":memory:");
  migrate(database, MIGRATIONS.slice(0, 1));
  const answers = [
    [0xffffffff, Buffer.alloc(548, "\0frame")],
    [1, RESET],
    [2, Buffer.alloc(36)],
  ];
  const insert = database.prepare("INSERT INTO answers VALUES ('a', ?, ?)");
  answers.forEach((answer) => insert.run(...answer));
  migrate(database);
  expect(new AnswerLog(database, () => ["a"]).read("a")).toEqual(answers);
  database.close();
});
