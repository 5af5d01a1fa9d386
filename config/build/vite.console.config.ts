// Builds the operator's console into dist/page/console, after the terminal page.
import { defineConfig, mergeConfig } from "vite";
import terminalPage, { fromRoot } from "./vite.config.ts";

export default defineConfig(
  mergeConfig(terminalPage, {
    root: fromRoot("server/console"),
    build: { outDir: fromRoot("dist/page/console") },
  }),
);
