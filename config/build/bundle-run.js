// Makes dist/command, so that `mdzos run` starts without opening hundreds of modules, compiling
// them or assembling the system disk:
//
//   mdzos.cjs      the launcher
//   run.js         the command line with only `run`'s code
//   run.bytecode   what V8 compiled of that in a short run
//   run.data       the system's files and the Z80's interpreter, ready made
//
// They are made together, from what has just been compiled, so none can be older than another.
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { ROOT } from "./run-tool.js";

const FOLDER = join(ROOT, "dist", "command");
const Z80_RETURN = 0xc9;

/** @type {Uint8Array[]} */
const readyMade = [];

/** The packages that are copied into the bundle, with their licences. The rest stay outside. */
const BUNDLED_PACKAGES = { commander: "LICENSE", "decimal.js": "LICENCE.md" };

/**
 * @param {Uint8Array} bytes
 * @returns {string} an expression that gives them
 */
function expressionFor(bytes) {
  const start = readyMade.reduce((length, earlier) => length + earlier.length, 0);
  readyMade.push(bytes);
  return `readyMadeBytes.subarray(${start}, ${start + bytes.length})`;
}

/** For each module that makes something at start, a stand-in with the same thing ready made. */
const STAND_INS = {
  "dist/server/system/system-sources.js"({ systemFiles }) {
    const files = systemFiles().map(
      ({ data, ...rest }) => `{ ...${JSON.stringify(rest)}, data: ${expressionFor(data)} }`,
    );
    return `export const systemFiles = () => [${files.join()}];`;
  },
  "dist/slave-client/z80/wasm/interpreter.js"({ generateLoop, generatePage, ...constants }) {
    const [plain, mapped] = [false, true].map((isMapped) => {
      // Generating the loop is what gives the pages their slots.
      const loop = expressionFor(generateLoop(isMapped));
      const pages = Array.from({ length: constants.PREFIXED_PAGE_COUNT }, (_, slot) =>
        expressionFor(generatePage(slot, isMapped)),
      );
      return { loop, page: `[${pages.join()}][slot]` };
    });
    return `export const { ${Object.keys(constants).join()} } = ${JSON.stringify(constants)};
      export const generateLoop = (isMapped) => isMapped ? ${mapped.loop} : ${plain.loop};
      export const generatePage = (slot, isMapped) => isMapped ? ${mapped.page} : ${plain.page};`;
  },
};

/** @type {import("esbuild").Plugin} */
const onlyRun = {
  name: "only-run",
  async setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/commands\// }, ({ path, kind }) => {
      const isAnotherCommand = kind === "dynamic-import" && !path.endsWith("/run.js");
      return isAnotherCommand ? { external: true } : undefined;
    });
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === "entry-point" || path in BUNDLED_PACKAGES ? undefined : { external: true },
    );
    for (const [path, standIn] of Object.entries(STAND_INS)) {
      const original = await import(pathToFileURL(join(ROOT, path)).href);
      const contents = standIn(original);
      bundler.onLoad({ filter: new RegExp(`${path.replace(/\W/g, ".")}$`) }, () => ({ contents }));
    }
  },
};

/**
 * The launcher reads a byte as a character. esbuild escapes all but regular expressions itself.
 * @param {string} code
 * @returns {string}
 */
function asAscii(code) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return code.replace(/[^\0-\x7f]/g, escape);
}

/** @returns {Promise<string>} an expression: a function for the launcher to call */
async function bundle() {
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
${asAscii(outputFiles[0].text)}
})`;
}

/**
 * A run that fails, as it does before better-sqlite3 is compiled, only leaves less bytecode.
 * @returns {void}
 */
function writeBytecode() {
  const folder = mkdtempSync(join(tmpdir(), "mdzos-build-"));
  const script = join(ROOT, "config/build/warm-up.js");
  writeFileSync(join(folder, "RETURN.COM"), Buffer.of(Z80_RETURN));
  spawnSync(process.execPath, [script, "run", "--dir", folder], {
    input: "RETURN\nPIP A.COM=RETURN.COM\n",
  });
  rmSync(folder, { recursive: true });
}

/** @returns {string} */
function licences() {
  return Object.entries(BUNDLED_PACKAGES)
    .map(([name, file]) => `# ${name}\n\n${readFileSync(join(ROOT, "node_modules", name, file))}`)
    .join("\n");
}

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER);
writeFileSync(join(FOLDER, "run.js"), await bundle());
writeFileSync(join(FOLDER, "run.data"), Buffer.concat(readyMade));
writeBytecode();
writeFileSync(join(FOLDER, "licences.md"), licences());
copyFileSync(join(ROOT, "config/build/launcher.cjs"), join(FOLDER, "mdzos.cjs"));
chmodSync(join(FOLDER, "mdzos.cjs"), 0o755);
