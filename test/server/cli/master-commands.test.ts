import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createProgram } from "#server/cli/program";
import { mdzos, serve, startMdzos } from "../../support/command-line.ts";
import { startTestMaster, temporaryFolder } from "../../support/running-master.ts";

const ONE_LINE = /^mdzos: [^\n]+\n$/;
const PROGRAM = new Uint8Array(256).map((_, index) => index);

async function withMaster() {
  const master = await startTestMaster();
  const cwd = temporaryFolder();
  const run = (line, options = {}) =>
    mdzos(line.split(" "), { cwd, env: { MDZOS_DATA: master.dataFolder }, ...options });
  return { master, cwd, run };
}

describe("serve", () => {
  test("makes a system, prints a link that signs the operator in, and keeps files through a kill", async () => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, "game.com"), PROGRAM);
    const first = await serve(join(cwd, "new", "data"), { MDZOS_TOKEN: "chosen-token" });
    expect((await fetch(first.link, { redirect: "manual" })).headers.get("location")).toContain(
      "as=operator",
    );
    const env = { MDZOS_URL: first.url, MDZOS_TOKEN: "chosen-token" };
    expect(await mdzos(["put", "CPM", "game.com"], { cwd, env })).toMatchObject({
      code: 0,
      stdout: "game.com -> GAME.COM\n",
    });
    first.child.kill("SIGKILL");
    await first.ended;
    expect((await mdzos(["ls", "CPM", "--data", first.data])).stderr).toContain(
      "No master answers",
    );

    const second = await serve(first.data);
    await mdzos(["get", "CPM", "GAME.COM", "--out", "copy", "--data", first.data], { cwd });
    expect(new Uint8Array(readFileSync(join(cwd, "copy")))).toEqual(PROGRAM);
    second.child.kill("SIGTERM");
    expect(await second.ended).toMatchObject({ code: 0, stderr: "" });
  });

  test("a busy port, a directory in use, a file for a directory and a bad setting each get one line", async () => {
    const { master, run } = await withMaster();
    const cases = {
      [`serve --data fresh --port ${master.port}`]: `Port ${master.port} on 127.0.0.1 is in use`,
      "serve --port 0": "in use by another master",
      [`serve --data ${master.dataFolder}/main.sqlite`]: "cannot be the data directory",
      "serve --port eighty": "--port: expected a port number",
    };
    for (const [line, message] of Object.entries(cases)) {
      const { code, stderr } = await run(line);
      expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
      expect(stderr).toMatch(ONE_LINE);
    }
    expect((await run("segment list")).code).toBe(0);
  });
});

test("segments are created and listed", async () => {
  const { run } = await withMaster();
  expect((await run("segment create games --kind cpm --size 2M --access private")).code).toBe(0);
  expect(JSON.parse((await run("segment list --json")).stdout).at(-1)).toEqual({
    name: "GAMES",
    kind: "cpm",
    drive: 5,
    offset: 28672,
    sectors: 4096,
    directorySectors: 32,
    access: "private",
    owner: "operator",
  });
  expect(await run("segment create more --kind cpm --size lots")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("mdzos: size: expected a size such as 512K"),
  });
});

test("put replaces a file only when told to, and get does not overwrite by default", async () => {
  const { cwd, run } = await withMaster();
  writeFileSync(join(cwd, "notes.txt"), "one\ntwo\n");
  await run("put CPM notes.txt");
  writeFileSync(join(cwd, "notes.txt"), "three\n");
  expect(await run("put CPM notes.txt")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--replace"),
  });
  expect((await run("get CPM notes.txt --out -")).stdout).toBe(
    "one\r\ntwo\r\n".padEnd(128, "\x1a"),
  );
  expect((await run("put CPM notes.txt --replace")).stdout).toContain("(replaced)");
  expect((await run("get CPM NOTES.TXT --text")).code).toBe(0);
  expect(readFileSync(join(cwd, "NOTES.TXT"), "utf8")).toBe("three\n");
  expect((await run("get CPM NOTES.TXT")).stderr).toContain("exists here already");
  expect((await run("put CPM absent.txt")).stderr).toBe(
    "mdzos: absent.txt: no such file or directory.\n",
  );
  expect((await run("ls CPM")).stdout).toMatch(/NOTES\.TXT +128/);
});

test("an invited user attaches by the link, and is no operator", async () => {
  const { master, run } = await withMaster();
  const { name, token, url } = JSON.parse((await run("user add alice --slave 7 --json")).stdout);
  expect(name).toBe("alice");
  const env = { MDZOS_URL: master.url, MDZOS_TOKEN: token };
  expect(await run("user add mallory", { env })).toMatchObject({
    code: 1,
    stderr: "mdzos: Only an operator may do that.\n",
  });
  const attached = await run(`attach ${url}`, { env: {}, input: "" });
  expect(attached).toMatchObject({ code: 0, stdout: expect.stringMatching(/alice/i) });
  expect((await run(`attach ${master.url}`, { env: {} })).stderr).toContain("Sign in first");
});

test("attach --resume goes on with a board whose process was killed", async () => {
  const { master, run } = await withMaster();
  expect((await run("attach --resume")).stderr).toContain("keeps no saved board");
  const first = startMdzos(["attach"], { env: { MDZOS_DATA: master.dataFolder } });
  first.child.stdin.write("1\nB:\nSAVE 1 A:KEPT.COM\nSTAT A:KEPT.COM\n");
  await first.untilPrinted(/Recs/i);
  first.child.kill("SIGKILL");
  await first.ended;
  expect(await run("attach --resume", { input: "DIR A:\n" })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/B>DIR A:\s+A: KEPT +COM/),
  });
});

test("a piped attach ends when the program halts for good", async () => {
  const { master, run } = await withMaster();
  const { system } = master;
  system
    .files(system.operator, "CPM")
    .put("STOP.COM", Uint8Array.of(0xf3, 0x76), { replace: true });
  expect(await run("attach", { input: "1\nB:STOP\n" })).toMatchObject({
    code: 1,
    stderr: "mdzos: The program has halted, and cannot go on.\n",
  });
});

test("with no master, a command says how to start one", async () => {
  expect(await mdzos(["ls", "CPM"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("mdzos serve"),
  });
});

test("every command and option has help", () => {
  const withChildren = (command) => [command, ...command.commands.flatMap(withChildren)];
  for (const command of withChildren(createProgram())) {
    expect(
      [command, ...command.options].map((each) => each._description ?? each.description),
    ).not.toContain("");
  }
});
