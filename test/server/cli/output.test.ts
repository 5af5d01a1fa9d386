import { expect, onTestFinished, test, vi } from "vitest";
import { printJson, printLine, printTable } from "#server/cli/output";

const HOSTILE = "a\x1b\x7f\x85\x9b\u202e\u2066\u200f\u2028\né";

function printed(print) {
  const write = vi.spyOn(process.stdout, "write").mockImplementation(() => true);
  onTestFinished(() => write.mockRestore());
  print();
  return write.mock.calls.map(([text]) => text).join("");
}

test("JSON escapes what a terminal would obey, and reads back the same", () => {
  const json = printed(() => printJson([{ [HOSTILE]: HOSTILE }]));
  expect(json).toMatch(/^[ -~é\n]*$/);
  expect(JSON.parse(json)).toEqual([{ [HOSTILE]: HOSTILE }]);
});

test("plain output has a question mark for each such character", () => {
  const text = printed(() => [printLine(HOSTILE), printTable(["NOTE"], [[HOSTILE]])]);
  expect(text).toBe("a?????????é\nNOTE\na?????????é\n");
});
