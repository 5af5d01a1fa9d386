// Builds the terminal page into dist/page.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath, URL } from "node:url";
import { defineConfig, type Plugin } from "vite";

export const fromRoot = (path: string): string =>
  fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Vite gathers the licences of bundled code, but not those of fonts. */
const fontLicence: Plugin = {
  name: "font-licence",
  generateBundle() {
    const path = createRequire(import.meta.url).resolve("@fontsource/ibm-plex-mono/LICENSE");
    this.emitFile({ type: "asset", fileName: "font-licence.txt", source: readFileSync(path) });
  },
};

export default defineConfig({
  root: fromRoot("slave-client/hosts/browser"),
  // Relative URLs, so that the page works under a proxy's sub-path.
  base: "./",
  publicDir: false,
  plugins: [fontLicence],
  worker: { format: "es" },
  build: {
    outDir: fromRoot("dist/page"),
    emptyOutDir: true,
    target: "es2022",
    // The content security policy allows no font as a data URL.
    assetsInlineLimit: 0,
    modulePreload: false,
    license: { fileName: "licences.md" },
  },
});
