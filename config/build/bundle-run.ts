// Makes dist/command, so that `mdzos run` starts without opening hundreds of modules, compiling
// them or assembling the system disk:
//
//   mdzos.cjs      the launcher
//   run.js         the command line with only `run`'s code
//   run.bytecode   what V8 compiled of that in a short run
//   run.data       the system's files, JOEMAST and the Z80's interpreter, ready made
//
// They are made together, from what has just been compiled, so none can be older than another.
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import { ROOT } from "./run-tool.js";

const FOLDER = join(ROOT, "dist", "command");
const LAUNCHER = join(FOLDER, "mdzos.cjs");
const Z80_RETURN = 0xc9;

const readyMade: Uint8Array[] = [];

/** The packages that are copied into the bundle, with their licences. The rest stay outside. */
const BUNDLED_PACKAGES = { commander: "LICENSE", "decimal.js": "LICENCE.md" };

/** An expression that gives the bytes. */
function expressionFor(bytes: Uint8Array): string {
  const start = readyMade.reduce((length, earlier) => length + earlier.length, 0);
  readyMade.push(bytes);
  return `readyMadeBytes.subarray(${start}, ${start + bytes.length})`;
}

interface SystemSources {
  readonly systemFiles: () => readonly { readonly data: Uint8Array }[];
}

interface InterpreterGenerator {
  readonly PREFIXED_PAGE_COUNT: number;
  readonly generateLoop: (isMapped: boolean) => Uint8Array;
  readonly generatePage: (slot: number, isMapped: boolean) => Uint8Array;
}

function readySystemFiles({ systemFiles }: SystemSources): string {
  const files = systemFiles().map(
    ({ data, ...rest }) => `{ ...${JSON.stringify(rest)}, data: ${expressionFor(data)} }`,
  );
  return `export const systemFiles = () => [${files.join()}];`;
}

interface JoemastSource {
  readonly releasedJoemast: () => { readonly bytes: Uint8Array };
}

function readyJoemast({ releasedJoemast }: JoemastSource): string {
  const { bytes, ...rest } = releasedJoemast();
  const program = `{ ...${JSON.stringify(rest)}, bytes: ${expressionFor(bytes)} }`;
  return `const program = ${program}; export const releasedJoemast = () => program;`;
}

function readyInterpreter({
  generateLoop,
  generatePage,
  ...constants
}: InterpreterGenerator): string {
  const generate = (isMapped: boolean): { loop: string; page: string } => {
    // Generating the loop is what gives the pages their slots.
    const loop = expressionFor(generateLoop(isMapped));
    const pages = Array.from({ length: constants.PREFIXED_PAGE_COUNT }, (_, slot) =>
      expressionFor(generatePage(slot, isMapped)),
    );
    return { loop, page: `[${pages.join()}][slot]` };
  };
  const plain = generate(false);
  const mapped = generate(true);
  return `export const { ${Object.keys(constants).join()} } = ${JSON.stringify(constants)};
    export const generateLoop = (isMapped) => isMapped ? ${mapped.loop} : ${plain.loop};
    export const generatePage = (slot, isMapped) => isMapped ? ${mapped.page} : ${plain.page};`;
}

/** For each module that makes something at start, a stand-in with the same thing ready made. */
const STAND_INS: Record<string, (original: never) => string> = {
  "dist/server/system/system-sources.js": readySystemFiles,
  "dist/server/master/processor/source.js": readyJoemast,
  "dist/slave-client/z80/wasm/interpreter.js": readyInterpreter,
};

const onlyRun: Plugin = {
  name: "only-run",
  async setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/commands\// }, ({ path, kind }) => {
      const isAnotherCommand = kind === "dynamic-import" && !path.endsWith("/run.js");
      return isAnotherCommand ? { external: true } : undefined;
    });
    bundler.onResolve({ filter: /^[^.#]/ }, ({ path, kind }) =>
      kind === "entry-point" || path in BUNDLED_PACKAGES ? undefined : { external: true },
    );
    for (const [path, standIn] of Object.entries(STAND_INS)) {
      const original = (await import(pathToFileURL(join(ROOT, path)).href)) as never;
      const contents = standIn(original);
      bundler.onLoad({ filter: new RegExp(`${path.replace(/\W/g, ".")}$`) }, () => ({ contents }));
    }
  },
};

/** The launcher reads a byte as a character. esbuild escapes all but regular expressions itself. */
function asAscii(code: string): string {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return code.replace(/[^\0-\x7f]/g, escape);
}

/** Gives an expression: a function for the launcher to call. */
async function bundle(): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["./dist/server/cli/main.js"],
    bundle: true,
    write: false,
    minifyWhitespace: true,
    format: "cjs",
    platform: "node",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    plugins: [onlyRun],
    logLevel: "warning",
  });
  return `(function (require, bundlePath, readyMadeBytes) {
"use strict";
const bundleUrl = require("node:url").pathToFileURL(bundlePath).href;
${asAscii(outputFiles.map(({ text }) => text).join(""))}
})`;
}

/** A run that fails, as it does before better-sqlite3 is compiled, only leaves less bytecode. */
function writeBytecode(): void {
  const folder = mkdtempSync(join(tmpdir(), "mdzos-build-"));
  const script = join(ROOT, "config/build/warm-up.ts");
  writeFileSync(join(folder, "RETURN.COM"), Buffer.of(Z80_RETURN));
  spawnSync(process.execPath, ["--import", "tsx", script, "run", "--dir", folder], {
    cwd: ROOT,
    input: "RETURN\nPIP A.COM=RETURN.COM\n",
  });
  rmSync(folder, { recursive: true });
}

function licences(): string {
  return Object.entries(BUNDLED_PACKAGES)
    .map(
      ([name, file]) =>
        `# ${name}\n\n${readFileSync(join(ROOT, "node_modules", name, file), "utf8")}`,
    )
    .join("\n");
}

export async function buildRunBundle(): Promise<void> {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  writeFileSync(join(FOLDER, "run.js"), await bundle());
  writeFileSync(join(FOLDER, "run.data"), Buffer.concat(readyMade));
  writeBytecode();
  writeFileSync(join(FOLDER, "licences.md"), licences());
  await build({ entryPoints: [join(ROOT, "config/build/launcher.cts")], outfile: LAUNCHER });
  chmodSync(LAUNCHER, 0o755);
}
