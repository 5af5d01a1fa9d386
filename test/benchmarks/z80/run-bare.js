// Usage: node run-bare.js PROGRAM.COM
/* global console, process */
import { readFileSync } from "node:fs";
import { runBare } from "./bare-cpu.js";

console.log(runBare(readFileSync(process.argv[2])));
