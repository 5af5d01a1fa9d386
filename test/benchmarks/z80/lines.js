// The Z80 against simh, the translator against the interpreter, and Chromium against Node.
/* global process */
import { copyFileSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { expectIn } from "../harness.js";
import { corpusFile, MDZOS, ROOT, runTimed, softwareFile, tool } from "../outside.js";
import { PERIOD_JOBS } from "./period-jobs.js";

const UNIT = "CPU s";
const EXERCISER_GROUPS = 67;
const RUN_BARE = [process.execPath, join(ROOT, "test/benchmarks/z80/run-bare.js")];
const CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];

const ZEXDOC = {
  locate: () => softwareFile("agn453/ZEXALL", "zexdoc.com"),
  check(output) {
    if (output.match(/ OK\b/g)?.length !== EXERCISER_GROUPS) {
      throw new Error(`Not every group passed:\n${output}`);
    }
  },
};

const MIX = {
  locate(folder) {
    const program = join(folder, "mix.com");
    runTimed([tool("pasmo"), corpusFile("z80/mix.asm"), program]);
    return program;
  },
  check: (output) => expectIn(output, "981D"),
};

function timed(command, check, input) {
  const { output, seconds } = runTimed(command, input);
  check(output);
  return seconds;
}

function againstSimh(name, { locate, check }, speedUp) {
  function prepare(folder) {
    // simh takes no path with a space in it.
    const program = join(folder, "program.com");
    copyFileSync(locate(folder), program);
    const simh = [tool("altairz80"), corpusFile("z80/run-com.sim"), program];
    return { ours: () => timed([...RUN_BARE, program], check), baseline: () => timed(simh, check) };
  }
  return { name, title: "A bare Z80, against simh", unit: UNIT, target: { speedUp }, prepare };
}

function againstInterpreter({ name, title, repository, programs, sources, typed, expected }) {
  function run(folder, flags) {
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
async function timeInChromium(browser, program) {
  const page = await browser.newPage();
  await page.route("**/*", (route) => {
    const [, path] = route.request().url().split("//localhost/");
    return route.fulfill(path.endsWith(".js") ? { path: join(ROOT, path) } : { body: "" });
  });
  await page.goto("http://localhost/");
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  async function processTime() {
    const { metrics } = await session.send("Performance.getMetrics");
    return metrics.find(({ name }) => name === "ProcessTime").value;
  }
  const start = await processTime();
  const output = await page.evaluate(
    async (bytes) => (await import("/test/benchmarks/z80/bare-cpu.js")).runBare(bytes),
    [...readFileSync(program)],
  );
  const seconds = (await processTime()) - start;
  await page.close();
  ZEXDOC.check(output);
  return seconds;
}

const IN_CHROMIUM = {
  name: "chromium",
  title: "ZEXDOC in Chromium, against Node",
  unit: UNIT,
  target: { cost: 1.3 },
  async prepare() {
    const program = ZEXDOC.locate();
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
