// Builds dist/: the Node side with the compiler, and the terminal page and the console with Vite.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildRunBundle } from "./bundle-run.ts";
import { BUILD_STAMP, sourceFingerprint } from "./fingerprint.js";
import { ROOT, runTool } from "./run-tool.js";

const PAGE = join(ROOT, "dist", "page");

/** Node looks for subpath imports in the nearest package.json, so dist/ has one for what is in it. */
function writeSubpathImports(): void {
  const manifest = readFileSync(join(ROOT, "package.json"), "utf8");
  const { type, imports } = JSON.parse(manifest) as { type: string; imports: object };
  const compiled = JSON.stringify({ type, imports }, null, 2).replaceAll('.ts"', '.js"');
  mkdirSync(join(ROOT, "dist"), { recursive: true });
  writeFileSync(join(ROOT, "dist", "package.json"), compiled);
}

const fingerprint = sourceFingerprint();
writeSubpathImports();
runTool("node_modules/typescript/bin/tsc", ["--build", "server"]);
await buildRunBundle();
for (const name of ["vite.config.ts", "vite.console.config.ts"]) {
  const options = ["--config", `config/build/${name}`, "--logLevel", "warn"];
  runTool("node_modules/vite/bin/vite.js", ["build", ...options]);
}

// The master sends these as they are, and so never spends time compressing.
for (const name of readdirSync(PAGE, { recursive: true, encoding: "utf8" })) {
  if (/\.(html|js|css|svg)$/.test(name)) {
    writeFileSync(join(PAGE, `${name}.gz`), gzipSync(readFileSync(join(PAGE, name)), { level: 9 }));
  }
}
writeFileSync(BUILD_STAMP, fingerprint);
