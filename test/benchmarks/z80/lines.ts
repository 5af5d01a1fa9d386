// The Z80 against simh, the translator against the interpreter, and Chromium against Node.
import { copyFileSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { chromium, type Browser } from "playwright-core";
import { expectIn, type Contest, type Line } from "../harness.ts";
import { COMPILED, corpusFile, MDZOS, runTimed, softwareFile, tool } from "../outside.ts";
import { PERIOD_JOBS, type PeriodJob } from "./period-jobs.ts";

const UNIT = "CPU s";
const EXERCISER_GROUPS = 67;
const RUN_BARE = [process.execPath, join(COMPILED, "z80/run-bare.js")];
const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];

interface Workload {
  readonly locate: (folder: string) => string;
  readonly check: (output: string) => void;
}

const ZEXDOC: Workload = {
  locate: () => softwareFile("agn453/ZEXALL", "zexdoc.com"),
  check(output) {
    if (output.match(/ OK\b/g)?.length !== EXERCISER_GROUPS) {
      throw new Error(`Not every group passed:\n${output}`);
    }
  },
};

const MIX: Workload = {
  locate(folder) {
    const program = join(folder, "mix.com");
    runTimed([tool("pasmo"), corpusFile("z80/mix.asm"), program]);
    return program;
  },
  check: (output) => expectIn(output, "981D"),
};

function timed(command: readonly string[], check: Workload["check"], input?: string): number {
  const { output, seconds } = runTimed(command, input);
  check(output);
  return seconds;
}

function againstSimh(name: string, { locate, check }: Workload, speedUp: number): Line {
  function prepare(folder: string): Contest {
    // simh takes no path with a space in it.
    const program = join(folder, "program.com");
    copyFileSync(locate(folder), program);
    const simh = [tool("altairz80"), corpusFile("z80/run-com.sim"), program];
    return { ours: () => timed([...RUN_BARE, program], check), baseline: () => timed(simh, check) };
  }
  return { name, title: "A bare Z80, against simh", unit: UNIT, target: { speedUp }, prepare };
}

function againstInterpreter(job: PeriodJob): Line {
  const { name, title, repository, programs, sources, typed, expected } = job;
  function run(folder: string, flags: readonly string[]): number {
    const drive = mkdtempSync(join(folder, "drive-"));
    for (const [file, path] of Object.entries(programs)) {
      copyFileSync(softwareFile(repository, path), join(drive, file));
    }
    for (const [file, text] of Object.entries(sources)) {
      writeFileSync(join(drive, file), `${text}\n\x1a`.replaceAll("\n", "\r\n"));
    }
    const command = [...MDZOS, "run", "--dir", drive, ...flags];
    return timed(command, (output) => expectIn(output, expected), `${typed.join("\n")}\n`);
  }
  return {
    name,
    title: `${title}, against --no-translate`,
    unit: UNIT,
    target: { speedUp: 1 },
    rounds: 9,
    prepare: (folder) => ({
      ours: () => run(folder, []),
      baseline: () => run(folder, ["--no-translate"]),
    }),
  };
}

/** The CPU time of the page's whole process, so that compiling in the background counts. */
async function timeInChromium(browser: Browser, program: string): Promise<number> {
  const page = await browser.newPage();
  const { outputFiles } = await build({
    entryPoints: [join(COMPILED, "z80/bare-cpu.js")],
    bundle: true,
    write: false,
    globalName: "bareCpu",
  });
  await page.addScriptTag({ content: outputFiles[0]?.text });
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  async function processTime(): Promise<number> {
    const { metrics } = await session.send("Performance.getMetrics");
    return metrics.find(({ name }) => name === "ProcessTime")?.value ?? NaN;
  }
  const start = await processTime();
  const output = await page.evaluate<string>(`bareCpu.runBare([${readFileSync(program).join()}])`);
  const seconds = (await processTime()) - start;
  await page.close();
  ZEXDOC.check(output);
  return seconds;
}

const IN_CHROMIUM: Line = {
  name: "chromium",
  title: "ZEXDOC in Chromium, against Node",
  unit: UNIT,
  target: { cost: 1.3 },
  async prepare(folder) {
    const program = ZEXDOC.locate(folder);
    const browser = await chromium.launch({
      executablePath: tool("chromium"),
      args: CHROMIUM_FLAGS,
    });
    return {
      ours: () => timeInChromium(browser, program),
      baseline: () => timed([...RUN_BARE, program], ZEXDOC.check),
      close: () => browser.close(),
    };
  },
};

export const Z80_LINES = [
  againstSimh("zexdoc", ZEXDOC, 2),
  againstSimh("mix", MIX, 1.5),
  ...PERIOD_JOBS.map(againstInterpreter),
  IN_CHROMIUM,
];
