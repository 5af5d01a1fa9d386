// Builds dist/: the Node side with the compiler, and the terminal page and the console with Vite.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { BUILD_STAMP, sourceFingerprint } from "./fingerprint.js";
import { ROOT, runTool } from "./run-tool.js";

const PAGE = join(ROOT, "dist", "page");

const fingerprint = sourceFingerprint();
runTool("node_modules/typescript/bin/tsc", ["--build", "server"]);
runTool("config/build/bundle-run.js", []);
for (const name of ["vite.config.js", "vite.console.config.js"]) {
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
