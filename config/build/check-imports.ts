// Holds the source to the rules in .dependency-cruiser.cjs, and forbids loops between folders too.
import { cruise, type ICruiseResult } from "dependency-cruiser";
import readConfiguration from "dependency-cruiser/config-utl/extract-depcruise-options";
import { findLoopingImports, type Import } from "./folder-loops.ts";

const FOLDERS = ["protocol", "disk-store", "slave-client", "server"];

const { output } = await cruise(FOLDERS, await readConfiguration("./.dependency-cruiser.cjs"));
const { modules, summary } = output as ICruiseResult;
const imports = modules.flatMap(({ source, dependencies }) =>
  dependencies.map(({ resolved }): Import => [source, resolved]),
);
const faults = [
  ...summary.violations.map(({ rule, from, to }) => `${rule.name}: ${from} imports ${to}`),
  ...findLoopingImports(imports).map(([from, to]) => `no-import-loops: ${from} imports ${to}`),
];
console.log(faults.join("\n") || `The ${imports.length} imports keep to the rules.`);
process.exitCode = faults.length > 0 ? 1 : 0;
