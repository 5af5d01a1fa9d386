// Measures a line of the table in turn with its baseline, so that both meet the same noise.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { version } from "node:process";
import { isDeepStrictEqual } from "node:util";

/** A row of the table. */
export interface Figure {
  /** What is compared with what. */
  readonly title: string;
  /** Of both measurements, which are costs: less is better. */
  readonly unit: string;
  readonly target?: {
    /** The least for baseline over ours. */
    readonly speedUp?: number;
    /** The most for ours over baseline. */
    readonly cost?: number;
    /** The most for ours, in its unit. */
    readonly most?: number;
  };
}

/** By the names of the line's figures. */
export type Costs = Readonly<Record<string, number>>;

/** It throws if its result is wrong. */
type Side = () => number | Costs | Promise<number | Costs>;

export interface Contest {
  readonly ours: Side;
  readonly baseline: Side;
  close?(): Promise<unknown>;
}

/** Is itself a figure, unless it has several. */
export type Line = (Figure | { readonly figures: Readonly<Record<string, Figure>> }) & {
  /** What to ask for on the command line. */
  readonly name: string;
  readonly rounds?: number;
  /** Is given an empty folder. */
  prepare(folder: string): Contest | Promise<Contest>;
};

export interface Result {
  readonly failed: boolean;
  readonly cells: readonly string[];
}

const SIDES = ["ours", "baseline"] as const;
type SideName = (typeof SIDES)[number];

const USUAL_ROUNDS = 3;

/** From `prepare`: the line needs something that is not here. */
export class Missing extends Error {}

export function expectIn(output: string, expected: string): void {
  if (!output.includes(expected)) {
    throw new Error(`"${expected}" is not in the output, which ends:\n${output.slice(-600)}`);
  }
}

export function expectEqual(actual: unknown, expected: unknown, what: string): void {
  if (!isDeepStrictEqual(actual, expected)) {
    throw new Error(`${what} is wrong.`);
  }
}

/** Gives a result for each figure. Noise only ever adds to a cost, so each side's best round counts. */
export async function measureLine(
  line: Line,
  rounds = line.rounds ?? USUAL_ROUNDS,
): Promise<Result[]> {
  const { name } = line;
  const figures = "figures" in line ? line.figures : { cost: line };
  const folder = mkdtempSync(join(tmpdir(), "mdzos-bench-"));
  let contest: Contest | undefined;
  try {
    contest = await line.prepare(folder);
    const costs: Record<SideName, Costs[]> = { ours: [], baseline: [] };
    for (let round = 0; round < rounds; round++) {
      for (const side of round % 2 === 0 ? SIDES : SIDES.toReversed()) {
        const measured = await contest[side]();
        const latest = typeof measured === "number" ? { cost: measured } : measured;
        costs[side].push(latest);
        const shown = Object.entries(latest).map(([key, cost]) => `${key} ${cost.toFixed(2)}`);
        console.error(`${name}, ${side}: ${shown.join(", ")}`);
      }
    }
    const best = (side: SideName, key: string): number =>
      Math.min(...costs[side].map((round) => round[key] ?? NaN));
    return Object.entries(figures).map(([key, figure]) =>
      judge(name, figure, best("ours", key), best("baseline", key)),
    );
  } catch (error) {
    const failed = !(error instanceof Missing);
    console.error(`${name}: ${(error as Error).message}`);
    return [
      {
        failed,
        cells: [
          name,
          "title" in line ? line.title : "",
          "",
          "",
          "",
          "",
          failed ? "FAILED" : "skipped",
        ],
      },
    ];
  } finally {
    await contest?.close?.();
    rmSync(folder, { recursive: true });
  }
}

function verdictOn(
  { target = {}, unit }: Figure,
  ours: number,
  baseline: number,
): { wanted: string; met: boolean } | undefined {
  const { speedUp, cost, most } = target;
  if (speedUp !== undefined) {
    return { wanted: `at least ${speedUp}`, met: baseline / ours >= speedUp };
  }
  if (cost !== undefined) {
    return { wanted: `at most ${cost}`, met: ours / baseline <= cost };
  }
  return most === undefined ? undefined : { wanted: `at most ${most} ${unit}`, met: ours <= most };
}

function judge(name: string, figure: Figure, ours: number, baseline: number): Result {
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

export function printTable(results: readonly Result[]): void {
  const heading = ["Line", "What", "Ours", "Baseline", "Ratio", "Target", "Result"];
  const rows = [heading, ...results.map(({ cells }) => cells)];
  const widths = heading.map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`Node ${version} on ${cpus().length} cores of ${cpus()[0]?.model}\n`);
  for (const row of rows.toSpliced(1, 0, rule)) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`);
  }
}
