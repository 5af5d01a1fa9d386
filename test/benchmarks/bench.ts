// Usage: npm run bench [-- NAME...] [--rounds N]. With no name, every line runs.
import { parseArgs } from "node:util";
import { BAZIC_LINE } from "./bazic.ts";
import { measureLine, printTable, type Result } from "./harness.ts";
import { GROWTH_LINES } from "./master/growth.ts";
import { LINK_LINE } from "./master/link.ts";
import { LONG_REQUESTS_LINE } from "./master/long-requests.ts";
import { JOEMAST_LINE, SECTORS_LINE } from "./master/sectors.ts";
import { THOUSAND_LINE } from "./master/thousand.ts";
import { SAVING_LINES } from "./saving.ts";
import { PAGE_LINE, RUN_AGAINST_RELEASE_LINE, RUN_LINE } from "./starting.ts";
import { Z80_LINES } from "./z80/lines.ts";

const LINES = [
  RUN_LINE,
  RUN_AGAINST_RELEASE_LINE,
  PAGE_LINE,
  LINK_LINE,
  SECTORS_LINE,
  JOEMAST_LINE,
  THOUSAND_LINE,
  LONG_REQUESTS_LINE,
  ...GROWTH_LINES,
  BAZIC_LINE,
  ...SAVING_LINES,
  ...Z80_LINES,
];

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

const { values, positionals: names } = parseArgs({
  options: { rounds: { type: "string" } },
  allowPositionals: true,
});
const unknown = names.find((name) => !LINES.some((line) => line.name === name));
if (unknown) {
  fail(`There is no line "${unknown}". There are: ${LINES.map(({ name }) => name).join(", ")}.`);
}
if (values.rounds !== undefined && !/^[1-9]\d*$/.test(values.rounds)) {
  fail(`--rounds takes a whole number from 1 up, not "${values.rounds}".`);
}

const results: Result[] = [];
for (const line of LINES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  results.push(...(await measureLine(line, Number(values.rounds) || undefined)));
}
printTable(results);
process.exitCode = results.some(({ failed }) => failed) ? 1 : 0;
