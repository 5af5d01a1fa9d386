// What a user waits for first: the command, and the page.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { PACKAGE_ROOT } from "#server/package-root";
import { expectIn, type Costs, type Line } from "./harness.ts";
import { baselineCommand, MDZOS, runTimed } from "./outside.ts";

/** LD DE,0108H; LD C,9; JP 5; and the text. */
const GREETING_PROGRAM = "\x11\x08\x01\x0e\x09\xc3\x05\x00GREETINGS$";
const KILOBYTE = 1024;

function timeOf(command: readonly string[], expected: string): Costs {
  const { output, seconds, elapsedSeconds } = runTimed(command);
  expectIn(output, expected);
  return { elapsed: elapsedSeconds * 1000, cpu: seconds * 1000 };
}

export const RUN_LINE: Line = {
  name: "run",
  figures: {
    elapsed: {
      title: "mdzos run of a trivial program, against node -e 0",
      unit: "ms",
      target: { cost: 5 },
    },
    cpu: { title: "The same, in CPU time", unit: "CPU ms", target: { cost: 5 } },
  },
  rounds: 10,
  prepare(folder) {
    writeFileSync(join(folder, "GREET.COM"), GREETING_PROGRAM, "latin1");
    return {
      ours: () => timeOf([...MDZOS, "run", "--dir", folder, "GREET"], "GREETINGS"),
      baseline: () => timeOf([process.execPath, "-e", "0"], ""),
    };
  },
};

export const RUN_AGAINST_RELEASE_LINE: Line = {
  name: "run-release",
  figures: {
    elapsed: {
      title: "mdzos run of a trivial program, against an earlier release",
      unit: "ms",
      target: { cost: 1 },
    },
    cpu: { title: "The same, in CPU time", unit: "CPU ms", target: { cost: 1 } },
  },
  rounds: 20,
  prepare(folder) {
    const earlier = [process.execPath, baselineCommand()];
    writeFileSync(join(folder, "GREET.COM"), GREETING_PROGRAM, "latin1");
    const parameters = ["run", "--dir", folder, "GREET"];
    return {
      ours: () => timeOf([...MDZOS, ...parameters], "GREETINGS"),
      baseline: () => timeOf([...earlier, ...parameters], "GREETINGS"),
    };
  },
};

/** The page's files, and whether each is fetched only by an `import()`. */
function pageFiles(): Record<"first" | "late", string[]> {
  const page = join(PACKAGE_ROOT, "dist", "page");
  const assets = readdirSync(join(page, "assets")).filter((name) => !name.endsWith(".gz"));
  const paths = [join(page, "index.html"), ...assets.map((name) => join(page, "assets", name))];
  const textOf = (path: string): string =>
    readFileSync(path, "latin1").replace(/\bimport\([^)]*\)/g, "");
  // A set is walked to its end even as it grows.
  const first = new Set(paths.slice(0, 1));
  for (const path of first) {
    const text = textOf(path);
    paths.filter((named) => text.includes(basename(named))).forEach((named) => first.add(named));
  }
  return { first: [...first], late: paths.filter((path) => !first.has(path)) };
}

export const PAGE_LINE: Line = {
  name: "page",
  figures: {
    first: {
      title: "What the page fetches to reach MENU ONE, against uncompressed",
      unit: "KB",
      target: { most: 300 },
    },
    late: { title: "What it fetches only for MULTIDOS or the debugger, likewise", unit: "KB" },
  },
  rounds: 1,
  prepare() {
    const { first, late } = pageFiles();
    const sizesAs = (fileOf: (path: string) => string): Costs => {
      const sizeOf = (paths: readonly string[]): number =>
        paths.reduce((sum, path) => sum + statSync(fileOf(path)).size, 0) / KILOBYTE;
      return { first: sizeOf(first), late: sizeOf(late) };
    };
    return {
      ours: () => sizesAs((path) => (existsSync(`${path}.gz`) ? `${path}.gz` : path)),
      baseline: () => sizesAs((path) => path),
    };
  },
};
