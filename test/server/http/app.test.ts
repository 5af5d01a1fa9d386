import pino from "pino";
import { describe, expect, test } from "vitest";
import WebSocket from "ws";
import { bearer, call, cookieIn, knock } from "../../support/http.ts";
import { sectorOf, segmentNamed } from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";

async function cookieFor(master, name) {
  return cookieIn(await fetch(master.invite(name).url, { redirect: "manual" }));
}

describe("signing in", () => {
  test("a link sets a cookie that scripts cannot read, and leaves no token in the address or the log", async () => {
    let logged = "";
    const master = await startTestMaster({
      log: pino({ level: "debug" }, { write: (line) => (logged += line) }),
    });
    const response = await fetch(master.signInUrl, { redirect: "manual" });
    expect([response.status, response.headers.get("location")]).toEqual([
      303,
      "../../?as=operator",
    ]);
    expect(response.headers.get("set-cookie")).toMatch(/HttpOnly; SameSite=Lax/);
    await fetch(`${master.url}nowhere?token=${master.token}`);
    expect(response.headers.get("set-cookie") + logged).not.toContain(master.token);
  });

  test("two tabs of one browser can be two users, and each signs out alone", async () => {
    const master = await startTestMaster();
    const headers = {
      cookie: `${await cookieFor(master, "alice")}; ${await cookieFor(master, "bob")}`,
    };
    const me = async (query) =>
      (await (await call(master, `api/me${query}`, { headers })).json()).name;
    expect([
      await me("?as=alice"),
      await me("?as=bob"),
      await me(""),
      await me("?as=operator"),
    ]).toEqual(["alice", "bob", "bob", undefined]);
    await call(master, "sign-out?as=bob", { method: "POST", headers });
    expect([await me("?as=alice"), await me("?as=bob")]).toEqual(["alice", undefined]);
  });

  test("a wrong link says what to do", async () => {
    const response = await call(await startTestMaster(), "sign-in?token=wrong");
    expect([response.status, await response.text()]).toEqual([
      401,
      expect.stringContaining("Ask the operator"),
    ]);
  });

  test("a cookie outlives a restart, and the operator's start-up token does not", async () => {
    const first = await startTestMaster();
    const cookie = await cookieFor(first, "alice");
    await first.close();
    const second = await startTestMaster({ dataFolder: first.dataFolder });
    expect((await call(second, "api/me", { headers: { cookie } })).status).toBe(200);
    expect((await call(second, "api/me", { headers: bearer(first.token) })).status).toBe(401);
  });

  test("another site cannot use the cookie", async () => {
    const master = await startTestMaster();
    const headers = {
      cookie: await cookieFor(master, "alice"),
      origin: "https://elsewhere.example",
    };
    expect((await call(master, "sign-out", { method: "POST", headers })).status).toBe(403);
    const socket = new WebSocket(`${master.url}systems/main/fifo`, { headers });
    expect((await new Promise((resolve) => socket.on("error", resolve))).message).toContain("403");
  });

  test("links are made for the public address", async () => {
    const master = await startTestMaster({ publicUrl: "https://club.example/z80" });
    expect(master.signInUrl).toBe(
      `https://club.example/z80/systems/main/sign-in?token=${master.token}`,
    );
  });
});

describe("who may do what", () => {
  test.each([
    ["GET", "api/me", [401, 200, 200]],
    ["GET", "api/segments", [401, 200, 200]],
    ["POST", "api/segments", [401, 403, 400]],
    ["GET", "api/segments/OPERAT-C/files", [401, 403, 200]],
    ["GET", "api/segments/SYSTEM/files/SLVEXEC", [401, 200, 200]],
    ["PUT", "api/segments/SYSTEM/files/NEW", [401, 403, 200]],
    ["GET", "api/users", [401, 403, 200]],
    ["POST", "api/users", [401, 403, 400]],
    ["POST", "api/users/alice/invitations", [401, 403, 201]],
    ["PATCH", "api/users/alice", [401, 403, 400]],
  ])("%s %s answers a stranger, a user and an operator with %j", async (method, path, statuses) => {
    const master = await startTestMaster();
    master.system.ensureHomes(master.system.operator);
    const seen = [];
    for (const headers of [{}, bearer(master.invite("alice").token), bearer(master.token)]) {
      seen.push((await call(master, path, { method, headers })).status);
    }
    expect(seen).toEqual(statuses);
  });

  test("with guests on, a stranger is the guest, but a wrong token is still wrong", async () => {
    const master = await startTestMaster({ guests: true });
    expect(await (await call(master, "api/me")).json()).toEqual({ name: "guest", role: "guest" });
    expect((await call(master, "api/users")).status).toBe(403);
    expect((await call(master, "api/me", { headers: bearer("wrong") })).status).toBe(401);
  });

  test("an unknown system is missing", async () => {
    const master = await startTestMaster();
    expect(
      (await fetch(`${master.url}systems/other/api/me`, { headers: bearer(master.token) })).status,
    ).toBe(404);
  });
});

describe("files", () => {
  test("a body is taken as it is, whatever its type claims", async () => {
    const master = await startTestMaster();
    const headers = { ...bearer(master.token), "content-type": "application/json" };
    const body = new Uint8Array(256).map((_, index) => index);
    const path = "api/segments/cpm/files/my%20program.com";
    const { file } = await (await call(master, path, { method: "PUT", headers, body })).json();
    expect((await call(master, path, { method: "PUT", headers, body })).status).toBe(409);
    const response = await call(master, `api/segments/CPM/files/${file.name}`, { headers });
    expect(response.headers.get("content-disposition")).toBe(`attachment; filename="${file.name}"`);
    expect(new Uint8Array(await response.arrayBuffer())).toEqual(body);
  });
});

describe("the FIFO", () => {
  test("a stranger is not upgraded", async () => {
    expect((await knock(await startTestMaster(), {}).closed).code).toBe(4001);
  });

  test("the first frame is the design's notice", async () => {
    const master = await startTestMaster();
    expect(await knock(master, bearer(master.token)).next()).toMatch(
      /^\{"type":"attached","version":1,"slave":1,"resume":"\w+"\}$/,
    );
  });

  test("a write is there after a restart", async () => {
    const first = await startTestMaster();
    const { token } = first.invite("alice");
    const shared = segmentNamed(first.system, "SHARED");
    const writer = await knock(first, bearer(token)).attached();
    await writer.assign(shared);
    expect(await writer.write(1, 77, sectorOf(7))).toBe(0);
    await first.close();
    expect((await writer.closed).code).toBe(1001);

    const reader = await knock(
      await startTestMaster({ dataFolder: first.dataFolder }),
      bearer(token),
    ).attached();
    await reader.assign(shared);
    expect((await reader.read(1, 77)).data).toEqual(sectorOf(7));
  });

  test("a dropped socket keeps its slot for a resume; an oversized frame does not", async () => {
    const master = await startTestMaster();
    const headers = bearer(master.token);
    const dropped = await knock(master, headers).attached();
    [...master.app.websocketServer.clients][0].terminate();
    await dropped.closed;
    const flooder = await knock(master, headers).attached();
    flooder.channel.send(new Uint8Array(100_000));
    await flooder.closed;
    expect((await knock(master, headers).attached()).number).toBe(2);
    expect((await knock(master, headers, dropped.resumeKey).attached()).number).toBe(1);
  });
});
