import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { softwarePath } from "../support/outside-material.ts";
import { BrowserTerminal, startMaster } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";
import { printing } from "./support/programs.ts";

const mbasic = softwarePath("davidly/cpm_compilers", "Microsoft BASIC-80 v521/MBASIC.COM");

/** Two tabs of one browser, under two accounts, both on the shared CP/M segment. */
async function twoUsers() {
  const master = await startMaster();
  const profile = await openProfile(master.url, { expectedErrors: /ERR_CONNECTION_REFUSED/ });
  const join = async (name: string) => {
    const terminal = await BrowserTerminal.open(profile, master.invite(name).url);
    await terminal.bootCpm();
    await terminal.selectDrive("B");
    return terminal;
  };
  const ada = await join("ada");
  const bob = await join("bob");

  /** The boards resume where they were. */
  async function restartMaster() {
    await master.close();
    await eventually(() => bob.banner()).toContain("Waiting for the master");
    await startMaster({ dataFolder: master.dataFolder, port: master.port });
    await eventually(() => bob.banner()).toBe("");
  }
  return { ada, bob, restartMaster };
}

test("one user's program runs for another, and outlives the master", async () => {
  const { ada, bob, restartMaster } = await twoUsers();
  expect([await ada.readout("account"), await ada.readout("slave")]).toEqual(["ada", "1"]);
  expect([await bob.readout("account"), await bob.readout("slave")]).toEqual(["bob", "2"]);
  expect(await ada.readout("servant")).toContain("CP/M");
  expect(await ada.readout("drive")).toBe("B: CPM");
  expect(await bob.readout("drive")).toBe("B: CPM");

  await ada.drop({ "hello.com": printing("Hello from Ada") });
  await ada.untilNotice("Put HELLO.COM on B: CPM.");
  await bob.type("HELLO");
  await bob.untilShown("Hello from Ada");

  await restartMaster();
  await bob.type("hello again");
  await eventually(() => bob.text()).toMatch(/hello again\s+Hello from Ada/i);
  expect(await bob.readout("account")).toBe("bob");
});

test.skipIf(!mbasic)("a program saved in one terminal's MBASIC runs in another's", async () => {
  const { ada, bob, restartMaster } = await twoUsers();
  await ada.run("MBASIC", readFileSync(mbasic!));
  await ada.untilPrompt("Ok");
  await ada.type("10 INPUT N: PRINT N*7");
  await ada.type('SAVE "TIMES7"');
  await eventually(() => ada.text()).toMatch(/TIMES7"\nOk$/);

  async function runAsBob(input: string, answer: string) {
    await bob.type("MBASIC TIMES7");
    await bob.untilPrompt("?");
    await bob.type(input);
    await bob.untilShown(answer);
  }
  await runAsBob("111", "777");
  await bob.type("SYSTEM");
  await bob.untilPrompt("B>");
  await restartMaster();
  await runAsBob("1001", "7007");
});

const TOOLS = ["E/WS.COM", "E/WSMSGS.OVR", "E/WSOVLY1.OVR", "P/TURBO.COM", "P/TURBO.OVR"].map(
  (path) => softwarePath("skx/cpm-dist", path),
);

test.skipIf(TOOLS.includes(undefined))(
  "six people edit in WordStar and compile with Turbo Pascal on B: at once",
  { timeout: 240_000 },
  async () => {
    const master = await startMaster();
    const profile = await openProfile(master.url);
    const names = ["ANN", "BEN", "CAT", "DAN", "EVE", "FAY"];
    const terminals = [];
    for (const name of names) {
      const terminal = await BrowserTerminal.open(profile, master.invite(name).url);
      await terminal.bootCpm();
      await terminal.selectDrive("B");
      terminals.push(terminal);
    }
    await terminals[0].drop(
      Object.fromEntries(TOOLS.map((path) => [basename(path), readFileSync(path)])),
    );
    await terminals[0].untilNotice("on B: CPM");

    const everyone = (work) =>
      Promise.all(terminals.map((terminal, index) => work(terminal, names[index])));
    await everyone(async (terminal, name) => {
      await terminal.type("WS");
      await terminal.untilShown("O P E N I N G");
      await terminal.type(`N${name}.PAS`);
      await terminal.untilShown("COL 01");
      await terminal.type(`begin writeln('by ${name}') end.`);
    });
    await everyone(async (terminal, name) => {
      await terminal.press("Control+k", "x");
      await terminal.untilPrompt("B>");
      await terminal.type("TURBO");
      await terminal.untilShown("Include error messages");
      await terminal.type(`NOCQC${name}`);
      await terminal.untilShown("Data:");
      await terminal.press("q");
      await terminal.untilPrompt("B>");
    });
    await everyone(async (terminal) => {
      for (const name of names) {
        await terminal.type(name);
        await terminal.untilShown(`by ${name}`);
      }
    });
  },
);
