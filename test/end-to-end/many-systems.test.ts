import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { connectWebSocket } from "#slave-client/hosts/node/web-socket";
import { mdzos } from "../support/command-line.ts";
import { bearer, call, cookieIn } from "../support/http.ts";
import { freePort, NGINX, OPENSSL, requesterAt, startNginx } from "../support/nginx.ts";
import { printJob } from "../support/printing.ts";
import { attachRaw, frameOf, RawSlave } from "../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../support/running-master.ts";

const manage = (master, method, path = "", json?) =>
  call(master, `api/systems${path}`, { method, json, headers: bearer(master.token) });
const create = async (master, name) => (await manage(master, "POST", "", { name })).json();
const list = async (master) => (await manage(master, "GET")).json();
const visit = (master, name, path, headers) =>
  fetch(`${master.url}systems/${name}/api/${path}`, { headers });
const attach = (master, { name, token }) =>
  new RawSlave(
    connectWebSocket(new URL(`${master.url}systems/${name}/fifo`), bearer(token)),
  ).attached();
const filesOn = (system) => system.files(system.operator, "CPM");
const namesOn = (system) =>
  filesOn(system)
    .list()
    .map(({ name }) => name);

test("systems share no files, slave numbers, tokens, cookies or guests", async () => {
  const master = await startTestMaster({ guests: true });
  const [red, blue] = [await create(master, "red"), await create(master, "blue")];
  filesOn(master.systems.named("red")).put("RED.TXT", Buffer.from("red"), { replace: false });
  expect(namesOn(master.systems.named("blue"))).not.toContain("RED.TXT");
  expect([(await attach(master, red)).number, (await attach(master, blue)).number]).toEqual([1, 1]);

  const cookie = cookieIn(await fetch(red.url, { redirect: "manual" }));
  const renamed = cookie.replace("mdzos.red.", "mdzos.blue.");
  expect((await visit(master, "red", "me", { cookie })).status).toBe(200);
  for (const headers of [{}, bearer(red.token), bearer(master.token), { cookie: renamed }]) {
    expect((await visit(master, "blue", "me", headers)).status).toBe(401);
  }
  expect((await visit(master, "main", "me", bearer(red.token))).status).toBe(401);
  expect((await visit(master, "red", "systems", bearer(red.token))).status).toBe(403);
  expect((await fetch(`${master.url}metrics`, { headers: bearer(red.token) })).status).toBe(401);

  const metrics = await fetch(`${master.url}metrics`, { headers: bearer(master.token) });
  expect(await metrics.text()).toContain('mdzos_slaves{system="blue",state="attached"} 1');
  expect(await list(master)).toMatchObject([
    { name: "main", slaves: 0 },
    { name: "blue", slaves: 1, accounts: 1, problem: null },
    { name: "red", slaves: 1 },
  ]);
});

test("a bad or taken name is refused, and leaves no file", async () => {
  const master = await startTestMaster();
  for (const name of ["", "..", "../x", "a.b", "Red", "-a", "a b", "a\n", "é", "x".repeat(33)]) {
    expect((await create(master, name)).error, name).toBe("invalid");
  }
  expect((await create(master, "constructor")).name).toBe("constructor");
  expect((await create(master, "constructor")).error).toBe("exists");
  expect((await create(master, "main")).error).toBe("exists");
  expect((await manage(master, "DELETE", "/main")).status).toBe(400);
  expect((await manage(master, "DELETE", "/absent")).status).toBe(404);
  expect((await manage(master, "POST", "/absent/restore")).status).toBe(404);
  await master.close();
  expect(readdirSync(join(master.dataFolder, "systems"))).toEqual(["constructor.sqlite"]);
});

test("a removed system's terminals are sent away, and it comes back whole", async () => {
  const master = await startTestMaster();
  const club = await create(master, "club");
  filesOn(master.systems.named("club")).put("KEPT.TXT", Buffer.from("x"), { replace: false });
  const slave = await attach(master, club);
  expect((await (await manage(master, "DELETE", "/club")).json()).message).toBe(
    "club is in use by operator at slave 1.",
  );
  const { keptAs } = await (await manage(master, "DELETE", "/club?force=true")).json();
  expect((await slave.closed).reason).toMatch(/disconnected/);
  expect(existsSync(keptAs)).toBe(true);
  expect((await visit(master, "club", "me", bearer(club.token))).status).toBe(404);

  expect((await manage(master, "POST", "/club/restore")).status).toBe(200);
  expect(namesOn(master.systems.named("club"))).toContain("KEPT.TXT");
  expect((await attach(master, club)).number).toBe(1);
});

test("at a restart every system is back, and a damaged one stops no other", async () => {
  const first = await startTestMaster();
  const { dataFolder } = first;
  const good = await create(first, "good");
  await first.close();
  writeFileSync(join(dataFolder, "systems/bad.sqlite"), "not a database, by any means");

  const master = await startTestMaster({ dataFolder });
  expect((await visit(master, "good", "me", bearer(good.token))).status).toBe(200);
  expect((await list(master))[1]).toMatchObject({
    name: "bad",
    problem: expect.stringMatching(/cannot be opened/),
  });
  expect((await create(master, "bad")).error).toBe("exists");
  const { keptAs } = await (await manage(master, "DELETE", "/bad")).json();
  expect((await manage(master, "POST", "/bad/restore")).status).toBe(400);
  expect(readFileSync(keptAs, "utf8")).toBe("not a database, by any means");
});

test("systems that share a printer keep their jobs apart", async () => {
  const tell = 'require("fs").writeFileSync("told", process.env.MDZOS_JOB_SYSTEM)';
  const printers = {
    129: { folder: "printed", format: "raw" },
    131: { command: [process.execPath, "-e", tell], format: "raw" },
  };
  const master = await startTestMaster({ settings: { printers } });
  const jobs = [
    [master.system, 129, "M"],
    [master.systems.create("club"), 129, "C"],
    [master.systems.named("club"), 131, "C"],
  ];
  for (const [system, device, text] of jobs) {
    await printJob(await attachRaw(system), text, device);
  }
  const read = (path) => readFileSync(join(master.dataFolder, path), "utf8");
  const paths = ["printed/job-00001-operator.prn", "printed/club/job-00001-operator.prn", "told"];
  await vi.waitFor(() => expect(paths.map(read)).toEqual(["M", "C", "club"]), { timeout: 60_000 });
});

test("commands reach a system by --system or MDZOS_SYSTEM, running or stopped", async () => {
  const master = await startTestMaster();
  const run = (line, env = {}) =>
    mdzos(line.split(" "), { env: { MDZOS_DATA: master.dataFolder, ...env } });
  const created = await run("system create club --json", { MDZOS_SYSTEM: "other" });
  expect(JSON.parse(created.stdout).url).toContain("/systems/club/sign-in");
  const added = await Promise.all([
    run("user add ada --system club", { MDZOS_SYSTEM: "other" }),
    run("user add bob", { MDZOS_SYSTEM: "club", MDZOS_TOKEN: master.token, MDZOS_URL: master.url }),
    run("user add eve --system other"),
  ]);
  expect(added.map(({ stderr }) => stderr)).toEqual([
    "",
    "",
    "mdzos: There is no system named other.\n",
  ]);
  expect(await list(master)).toMatchObject([{ accounts: 1 }, { accounts: 3 }]);

  await master.close();
  const copy = join(temporaryFolder(), "copy.sqlite");
  expect((await run(`backup ${copy} --system club`)).code).toBe(0);
  expect((await run(`restore ${copy} --system twin`)).code).toBe(0);
  const again = await startTestMaster({ dataFolder: master.dataFolder });
  expect(again.systems.named("twin").accounts.findByName("ada")).toBeDefined();
});

test.skipIf(!NGINX || !OPENSSL)("nginx spreads systems over two masters by path", async () => {
  const port = await freePort();
  const origin = `https://127.0.0.1:${port}`;
  const options = { publicUrl: `${origin}/`, settings: { trustedProxies: ["127.0.0.1"] } };
  const [first, second] = [await startTestMaster(options), await startTestMaster(options)];
  const ca = startNginx(temporaryFolder(), port, "nginx-many-servers.conf", {
    "10.0.0.1:8280": `127.0.0.1:${first.port}`,
    "10.0.0.2:8280": `127.0.0.1:${second.port}`,
  });
  const get = requesterAt(origin, ca);
  await vi.waitFor(() => get("/health"), { timeout: 60_000 });

  // The museum's system starts on the first master, and is moved as the docs say.
  const museum = await create(first, "museum");
  const kept = await first.systems.remove("museum");
  mkdirSync(join(second.dataFolder, "removed"));
  copyFileSync(kept, join(second.dataFolder, "removed", basename(kept)));
  second.systems.restore("museum");

  const placed = [
    [first, await create(first, "museum-friends")],
    [second, await create(second, "class-7b")],
    [second, museum],
  ];
  for (const [master, { name, url }] of placed) {
    const signedIn = await get(url);
    const page = new URL(signedIn.headers.location, url);
    expect(page.href).toBe(`${origin}/?as=operator&system=${name}`);
    expect((await get(page)).status).toBe(200);
    const headers = { cookie: signedIn.headers["set-cookie"][0].split(";")[0], origin };
    const socket = new WebSocket(`wss://127.0.0.1:${port}/systems/${name}/fifo`, { ca, headers });
    onTestFinished(() => socket.terminate());
    await once(socket, "message");
    socket.send(frameOf(1, [4]));
    expect((await once(socket, "message"))[0][5]).toBe(1);
    expect(master.systems.named(name).master.slots).toHaveLength(1);
  }

  await second.close();
  expect((await get(museum.url)).status).toBe(502);
  expect((await get(placed[0][1].url)).status).toBe(303);
});
