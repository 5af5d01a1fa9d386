// Ten times the usual size, against the usual size ten times over. Linear growth makes them equal.
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import type { Costs, Line } from "../harness.ts";
import { COMPILED, runTimed } from "../outside.ts";
import { costPerTerminal } from "./thousand.ts";

const FACTOR = 10;
/** Leaves room for noise. Growth with the square of the size would come to 10. */
const TARGET = { cost: 1.5 };
const USUAL_SYSTEMS = 6;

function inOneProcess(name: string, usual: number, what: string): Line {
  function run(folder: string, size: number, systems: number): Costs {
    const script = join(COMPILED, "master/growing-jobs.js");
    const parameters = [name, size, systems, mkdtempSync(join(folder, "run-"))].map(String);
    return JSON.parse(
      runTimed([process.execPath, "--expose-gc", script, ...parameters]).output,
    ) as Costs;
  }
  return {
    name,
    figures: {
      time: {
        title: `${usual * FACTOR} ${what}, against ${FACTOR} times ${usual}`,
        unit: "CPU ms",
        target: TARGET,
      },
      memory: { title: "The same: what stays on the heap", unit: "KB", target: TARGET },
    },
    rounds: 2,
    prepare: (folder) => ({
      ours: () => run(folder, usual * FACTOR, 1),
      baseline: () => run(folder, usual, FACTOR),
    }),
  };
}

const TERMINALS: Line = {
  name: "terminals",
  figures: {
    time: {
      title: "A second of one terminal among 960, against among 96",
      unit: "CPU ms",
      target: TARGET,
    },
    memory: { title: "The same: its share of the peak memory", unit: "MB", target: TARGET },
  },
  rounds: 1,
  prepare: (folder) => ({
    ours: () => costPerTerminal(mkdtempSync(join(folder, "run-")), USUAL_SYSTEMS * FACTOR),
    baseline: () => costPerTerminal(mkdtempSync(join(folder, "run-")), USUAL_SYSTEMS),
  }),
};

export const GROWTH_LINES = [
  TERMINALS,
  inOneProcess("files", 100, "files put, listed and fetched"),
  inOneProcess("spool", 100, "jobs printed, listed and fetched"),
  inOneProcess("snapshots", 24, "snapshots taken and read"),
];
