// Measures a line of the table in turn with its baseline, so that both meet the same noise.
/* global console */
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { version } from "node:process";
import { isDeepStrictEqual } from "node:util";

/**
 * @typedef Figure A row of the table.
 * @property {string} title What is compared with what.
 * @property {string} unit Of both measurements, which are costs: less is better.
 * @property {{ speedUp: number } | { cost: number } | { most: number }} [target] The least for
 *   baseline over ours, the most for ours over baseline, or the most for ours in its unit.
 *
 * @typedef Line Is itself a figure, unless it has several.
 * @property {string} name What to ask for on the command line.
 * @property {Record<string, Figure>} [figures] Each side then gives its costs under these names.
 * @property {number} [rounds]
 * @property {(folder: string) => Promise<Contest>} prepare Is given an empty folder.
 *
 * @typedef Contest Each side throws if its result is wrong.
 * @property {() => Promise<number | Record<string, number>>} ours
 * @property {() => Promise<number | Record<string, number>>} baseline
 * @property {() => Promise<void>} [close]
 */

const USUAL_ROUNDS = 3;

/** From `prepare`: the line needs something that is not here. */
export class Missing extends Error {}

export function expectIn(output, expected) {
  if (!output.includes(expected)) {
    throw new Error(`"${expected}" is not in the output, which ends:\n${output.slice(-600)}`);
  }
}

export function expectEqual(actual, expected, what) {
  if (!isDeepStrictEqual(actual, expected)) {
    throw new Error(`${what} is wrong.`);
  }
}

/** Gives a result for each figure. Noise only ever adds to a cost, so each side's best round counts. */
export async function measureLine(line, rounds = line.rounds ?? USUAL_ROUNDS) {
  const { name, figures = { cost: line } } = line;
  const folder = mkdtempSync(join(tmpdir(), "mdzos-bench-"));
  let contest;
  try {
    contest = await line.prepare(folder);
    const costs = { ours: [], baseline: [] };
    for (let round = 0; round < rounds; round++) {
      for (const side of round % 2 === 0 ? ["ours", "baseline"] : ["baseline", "ours"]) {
        const measured = await contest[side]();
        costs[side].push(line.figures ? measured : { cost: measured });
        const shown = Object.entries(costs[side].at(-1)).map(
          ([key, cost]) => `${key} ${cost.toFixed(2)}`,
        );
        console.error(`${name}, ${side}: ${shown.join(", ")}`);
      }
    }
    const best = (side, key) => Math.min(...costs[side].map((round) => round[key]));
    return Object.entries(figures).map(([key, figure]) =>
      judge(name, figure, best("ours", key), best("baseline", key)),
    );
  } catch (error) {
    const failed = !(error instanceof Missing);
    console.error(`${name}: ${error.message}`);
    return [
      { failed, cells: [name, line.title ?? "", "", "", "", "", failed ? "FAILED" : "skipped"] },
    ];
  } finally {
    await contest?.close?.();
    rmSync(folder, { recursive: true });
  }
}

function verdictOn({ target = {}, unit }, ours, baseline) {
  const { speedUp, cost, most } = target;
  if (speedUp !== undefined) {
    return { wanted: `at least ${speedUp}`, met: baseline / ours >= speedUp };
  }
  if (cost !== undefined) {
    return { wanted: `at most ${cost}`, met: ours / baseline <= cost };
  }
  return most === undefined ? undefined : { wanted: `at most ${most} ${unit}`, met: ours <= most };
}

function judge(name, figure, ours, baseline) {
  const verdict = verdictOn(figure, ours, baseline);
  const cells = [
    name,
    figure.title,
    `${ours.toFixed(2)} ${figure.unit}`,
    `${baseline.toFixed(2)} ${figure.unit}`,
    figure.target?.speedUp
      ? `${(baseline / ours).toFixed(2)}x the speed`
      : `${(ours / baseline).toFixed(2)}x the cost`,
    ...(verdict ? [verdict.wanted, verdict.met ? "met" : "MISSED"] : ["", ""]),
  ];
  return { failed: verdict?.met === false, cells };
}

export function printTable(results) {
  const rows = [
    ["Line", "What", "Ours", "Baseline", "Ratio", "Target", "Result"],
    ...results.map(({ cells }) => cells),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`Node ${version} on ${cpus().length} cores of ${cpus()[0].model}\n`);
  for (const row of rows.toSpliced(1, 0, rule)) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`);
  }
}
