// Measures a line of the table in turn with its baseline, so that both meet the same noise.
/* global console */
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { version } from "node:process";

/**
 * @typedef Line
 * @property {string} name What to ask for on the command line.
 * @property {string} title What is compared with what.
 * @property {string} unit Of both measurements, which are costs: less is better.
 * @property {{ speedUp: number } | { cost: number }} target The least for baseline over ours, or
 *   the most for ours over baseline.
 * @property {number} [rounds]
 * @property {(folder: string) => Promise<Contest>} prepare Is given an empty folder.
 *
 * @typedef Contest Each side throws if its result is wrong.
 * @property {() => Promise<number>} ours
 * @property {() => Promise<number>} baseline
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

/** Noise only ever adds to a cost, so each side's best round counts. */
export async function measureLine(line, rounds = line.rounds ?? USUAL_ROUNDS) {
  const folder = mkdtempSync(join(tmpdir(), "mdzos-bench-"));
  let contest;
  try {
    contest = await line.prepare(folder);
    const costs = { ours: [], baseline: [] };
    for (let round = 0; round < rounds; round++) {
      for (const side of round % 2 === 0 ? ["ours", "baseline"] : ["baseline", "ours"]) {
        costs[side].push(await contest[side]());
        console.error(`${line.name}, ${side}: ${costs[side].at(-1).toFixed(2)} ${line.unit}`);
      }
    }
    return judge(line, Math.min(...costs.ours), Math.min(...costs.baseline));
  } catch (error) {
    const failed = !(error instanceof Missing);
    console.error(`${line.name}: ${error.message}`);
    return { line, failed, cells: ["", "", "", "", failed ? "FAILED" : "skipped"] };
  } finally {
    await contest?.close?.();
    rmSync(folder, { recursive: true });
  }
}

function judge(line, ours, baseline) {
  const { speedUp, cost } = line.target;
  const ratio = speedUp ? baseline / ours : ours / baseline;
  const met = speedUp ? ratio >= speedUp : ratio <= cost;
  const cells = [
    `${ours.toFixed(2)} ${line.unit}`,
    `${baseline.toFixed(2)} ${line.unit}`,
    `${ratio.toFixed(2)}x ${speedUp ? "the speed" : "the cost"}`,
    speedUp ? `at least ${speedUp}` : `at most ${cost}`,
    met ? "met" : "MISSED",
  ];
  return { line, failed: !met, cells };
}

export function printTable(results) {
  const rows = [
    ["Line", "What", "Ours", "Baseline", "Ratio", "Target", "Result"],
    ...results.map(({ line, cells }) => [line.name, line.title, ...cells]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`Node ${version} on ${cpus().length} cores of ${cpus()[0].model}\n`);
  for (const row of rows.toSpliced(1, 0, rule)) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`);
  }
}
