// Usage: node run-bare.js PROGRAM.COM
import { readFileSync } from "node:fs";
import { runBare } from "./bare-cpu.ts";

console.log(runBare(readFileSync(process.argv[2] ?? "")));
