// Usage: tsx warm-up.ts run ARGUMENTS. Runs the bundle, and keeps the bytecode of all that it used.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import v8 from "node:v8";
import { Script } from "node:vm";
import { ROOT } from "./run-tool.js";

const FOLDER = join(ROOT, "dist", "command");
const filename = join(FOLDER, "run.js");
const script = new Script(readFileSync(filename, "latin1"), { filename });

// Bytecode is accepted only under the flags that stood when it was taken.
v8.setFlagsFromString = () => undefined;
process.on("exit", () => writeFileSync(join(FOLDER, "run.bytecode"), script.createCachedData()));

const readyMade = new Uint8Array(readFileSync(join(FOLDER, "run.data")));
const start = script.runInThisContext() as (...parameters: unknown[]) => void;
start(createRequire(filename), filename, readyMade);
