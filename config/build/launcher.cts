#!/usr/bin/env node
// The `mdzos` command, as dist/command/mdzos.cjs. It is CommonJS because Node starts that sooner.
/* eslint-disable @typescript-eslint/no-require-imports */
import fs = require("node:fs");
import path = require("node:path");
import vm = require("node:vm");

const COMMAND_LINE = "../server/cli/main.js";

/** Another version of Node turns the bytecode down, and compiles the bundle for itself. */
function startRunBundle(): void {
  const filename = path.join(__dirname, "run.js");
  const cachedData = fs.readFileSync(path.join(__dirname, "run.bytecode"));
  const readyMade = fs.readFileSync(path.join(__dirname, "run.data"));
  const script = new vm.Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
  const start = script.runInThisContext() as (...parameters: unknown[]) => void;
  start(require, filename, new Uint8Array(readyMade));
}

if (process.argv[2] === "run") {
  startRunBundle();
} else {
  void import(COMMAND_LINE);
}
