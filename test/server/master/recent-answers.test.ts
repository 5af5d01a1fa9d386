import fc from "fast-check";
import { expect, test } from "vitest";
import { RecentAnswers } from "#server/master/queue/recent-answers";

const message = fc.oneof(fc.string(), fc.uint8Array({ maxLength: 548, size: "max" }));

test("the last 64 answers are kept exactly, and what is found stays as it was", () => {
  fc.assert(
    fc.property(fc.array(message, { maxLength: 140, size: "max" }), (messages) => {
      const answers = messages.map((each, index) => [0xffffff00 + index, each]);
      const recent = new RecentAnswers();
      answers.forEach(([serial, each]) => recent.add(serial, each));
      expect(recent.newest(100)).toEqual(answers.slice(-64));
      expect(recent.newest(3)).toEqual(answers.slice(-3));
      const found = answers.map(([serial]) => recent.find(serial));
      messages.forEach(() => recent.add(0, new Uint8Array(548)));
      expect(found).toEqual(
        messages.map((each, index) => (index < messages.length - 64 ? undefined : each)),
      );
    }),
    { numRuns: 15 },
  );
});
