#!/usr/bin/env node
// The `mdzos` command, as dist/command/mdzos.cjs. It is CommonJS because Node starts that sooner.
/* global __dirname, process, require */
/* eslint-disable @typescript-eslint/no-require-imports */
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

/**
 * Another version of Node turns the bytecode down, and compiles the bundle for itself.
 * @returns {void}
 */
function startRunBundle() {
  const filename = join(__dirname, "run.js");
  const cachedData = readFileSync(join(__dirname, "run.bytecode"));
  const readyMade = readFileSync(join(__dirname, "run.data"));
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  script.runInThisContext()(require, filename, new Uint8Array(readyMade));
}

if (process.argv[2] === "run") {
  startRunBundle();
} else {
  void import("../server/cli/main.js");
}
