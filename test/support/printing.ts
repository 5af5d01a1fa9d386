// Printing from raw slaves, and reading what came of it.
import { execFileSync, spawnSync } from "node:child_process";
import type { System } from "#server/system/system";
import type { RawSlave } from "./raw-slave.ts";

export const hasPoppler = spawnSync("pdftotext", ["-v"]).status === 0;
if (!hasPoppler) {
  console.warn("Tests that read PDFs are skipped: poppler-utils is not installed.");
}

/** Command 14 for up to 26 characters. */
export function dispatch(slave: RawSlave, operation: number, device: number, text = "") {
  const burst = Buffer.from(text.slice(0, 26), "latin1");
  return slave.send([14, operation, device, slave.number, 0, text.length, ...burst]);
}

/** Command 24. Gives its code. */
export async function sendBlock(slave: RawSlave, device: number, text: string) {
  return (await slave.send([24, 0, device], Buffer.from(text, "latin1"))).byte(5);
}

/** A whole job, released. */
export async function printJob(slave: RawSlave, text: string, device = 129) {
  for (let start = 0; start < text.length; start += 512) {
    await sendBlock(slave, device, text.slice(start, start + 512));
  }
  await slave.send([15, device]);
}

/** Oldest first. */
export function jobsOf(system: System) {
  return system.spooler.list(system.operator).sort((first, second) => first.id - second.id);
}

export async function documentOf(system: System, id: number, format, stationery = {}) {
  return Buffer.from((await system.spooler.document(system.operator, id, format, stationery)).data);
}

/** Each job's bytes, oldest first: of one printer, or of all. */
export function printedTexts(system: System, printer?: number) {
  return Promise.all(
    jobsOf(system)
      .filter((job) => job.printer === (printer ?? job.printer))
      .map(async ({ id }) => (await documentOf(system, id, "raw")).toString("latin1")),
  );
}

/** Resolves once the jobs, oldest first, are in these states. */
export function untilStates(system: System, ...states: string[]) {
  return new Promise<void>((resolve) => {
    const check = () => {
      if (String(jobsOf(system).map(({ state }) => state)) === String(states)) {
        stop();
        resolve();
      }
    };
    const stop = system.spooler.subscribe(check);
    check();
  });
}

/** Each page's text, as an independent reader finds it. */
export function pdfPages(pdf: Uint8Array) {
  const text = execFileSync("pdftotext", ["-layout", "-", "-"], { input: pdf, encoding: "utf8" });
  return text.split("\f").slice(0, -1);
}

/** Its text with <b> and <i> where the fonts say so. */
export function pdfMarkup(pdf: Uint8Array) {
  return execFileSync("pdftohtml", ["-xml", "-stdout", "-i", "-", "-"], {
    input: pdf,
    encoding: "utf8",
  });
}

/** The box round the dark dots in the top left corner of its first page, in points. */
export function inkOf(pdf: Uint8Array) {
  const [scale, side] = [4, 600];
  const options = ["-gray", "-singlefile", "-r", 72 * scale, "-W", side, "-H", side];
  const pixels = execFileSync("pdftoppm", options.map(String), { input: pdf }).subarray(
    -side * side,
  );
  const dark = [...pixels.keys()].filter((index) => pixels[index] < 128);
  const columns = [...new Set(dark.map((index) => index % side))];
  return {
    left: Math.min(...columns) / scale,
    right: (Math.max(...columns) + 1) / scale,
    top: Math.floor(dark[0] / side) / scale,
    bottom: (Math.floor(dark.at(-1)! / side) + 1) / scale,
  };
}
