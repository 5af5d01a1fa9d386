// Delivery through the real lp, to a CUPS of the test's own that listens only on loopback.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { jobsOf, pdfPages, printJob, untilStates } from "../../support/printing.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { startSystem } from "../../support/test-system.ts";

const CUPSD = "/usr/sbin/cupsd";
const C_LOCALE = { ...process.env, LC_ALL: "C" };
const hasCups = existsSync(CUPSD) && existsSync("/usr/sbin/lpadmin");
if (!hasCups) {
  console.warn("The test of lp is skipped: cups-daemon or cups-client is not installed.");
}

async function freeAddress() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return `127.0.0.1:${port}`;
}

/** Its one queue, club, takes jobs and is stopped, so that they stay in its spool. */
async function startCups() {
  const address = await freeAddress();
  const folder = temporaryFolder();
  const places = ["ServerRoot", "RequestRoot", "CacheDir", "StateDir", "TempDir"];
  places.forEach((place) => mkdirSync(join(folder, place)));
  const files = [...places, "ErrorLog", "AccessLog", "PageLog", "Printcap"];
  const write = (name, lines) => {
    writeFileSync(join(folder, "ServerRoot", name), `${lines.join("\n")}\n`);
    return join(folder, "ServerRoot", name);
  };
  const settings = write("cupsd.conf", [
    `Listen ${address}`,
    "Browsing Off",
    ...["<Policy default>", "<Limit All>", "Order deny,allow", "</Limit>", "</Policy>"],
  ]);
  const paths = write(
    "cups-files.conf",
    files.map((name) => `${name} ${join(folder, name)}`),
  );
  const daemon = spawn(CUPSD, ["-f", "-c", settings, "-s", paths], { stdio: "ignore" });
  const exited = once(daemon, "exit");
  onTestFinished(async () => {
    daemon.kill();
    await exited;
  });
  const status = () => String(spawnSync("lpstat", ["-h", address, "-r"], { env: C_LOCALE }).stdout);
  await expect.poll(status, { timeout: 10_000 }).toContain("is running");
  execFileSync("/usr/sbin/lpadmin", ["-h", address, "-p", "club", "-v", "file:///dev/null"]);
  execFileSync("/usr/sbin/cupsaccept", ["-h", address, "club"]);
  const spooled = (job) => readFileSync(join(folder, "RequestRoot", `d0000${job}-001`));
  return { spooled, lp: (...options) => ["lp", "-h", address, ...options] };
}

test.skipIf(!hasCups)("lp takes PDFs and raw jobs to CUPS, and its refusal is shown", async () => {
  const { spooled, lp } = await startCups();
  const printers = {
    129: { command: lp("-d", "club") },
    131: { command: lp("-d", "club", "-o", "raw"), format: "raw" },
    103: { command: lp("-d", "nowhere") },
  };
  const system = startSystem({ spool: { printers, limits: { retrySeconds: [] } } });
  const alice = await attachRaw(system, "alice");
  const graphics = "\x1bK\x04\x00\xff\x03\x0c\xff\r\n";
  await printJob(alice, "MINUTES OF THE MEETING\r\n");
  await untilStates(system, "done");
  await printJob(alice, graphics, 131);
  await printJob(alice, "lost", 103);
  await untilStates(system, "done", "done", "failed");
  expect(pdfPages(spooled(1))).toEqual(["MINUTES OF THE MEETING\n"]);
  expect(spooled(2).toString("latin1")).toBe(graphics);
  expect(jobsOf(system)[2].note).toMatch(/^lp ended with status 1: lp: /);
});
