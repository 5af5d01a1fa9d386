import { once } from "node:events";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { MAX_ATTACHES_PER_SECOND, MAX_FRAMES_PER_SECOND } from "#server/http/limits";
import { bearer, call, knock } from "../../support/http.ts";
import { diskCommand, frameOf, sectorOf, segmentNamed } from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";

afterEach(() => vi.useRealTimers());

async function openSocket(master, query = "") {
  const socket = new WebSocket(`${master.url}systems/main/fifo${query}`, {
    headers: bearer(master.token),
  });
  onTestFinished(() => socket.terminate());
  await once(socket, "message");
  return socket;
}

describe("a slave hurts only itself", () => {
  test("one that floods is not heard until the next second", async () => {
    const master = await startTestMaster();
    const flooder = await openSocket(master);
    const [masterEnd] = master.app.websocketServer.clients;
    const other = await knock(master, bearer(master.token)).attached();
    vi.useFakeTimers({ toFake: ["performance"] });
    const pause = vi.spyOn(masterEnd, "pause");
    for (let count = 0; count <= MAX_FRAMES_PER_SECOND; count++) {
      flooder.pong();
    }
    await vi.waitUntil(() => pause.mock.calls.length > 0, { timeout: 100_000, interval: 1 });
    expect((await other.send([4])).byte(2)).toBe(2);
    flooder.send(frameOf(1, [4]));
    expect((await once(flooder, "message"))[0][5]).toBe(1);
  });

  test("one that stops reading is dropped", async () => {
    const master = await startTestMaster();
    const deaf = await openSocket(master);
    const [masterEnd] = master.app.websocketServer.clients;
    const other = await knock(master, bearer(master.token)).attached();
    const [slot] = master.system.master.slots;
    deaf.pause();
    for (let serial = 0; masterEnd.readyState === WebSocket.OPEN;) {
      for (let count = 0; count < 30; count++) {
        deaf.send(frameOf(++serial, diskCommand(0, 5, 0)));
      }
      do {
        expect((await other.send([4])).byte(2)).toBe(2);
      } while ((master.system.master.counts.commands.get(1) ?? 0) < serial && slot.channel);
    }
    await vi.waitUntil(() => slot.channel === undefined, { timeout: 100_000 });
    expect(master.system.master.slots).toContain(slot);
  });

  test("an account that connects too often must wait, and another need not", async () => {
    const master = await startTestMaster();
    const knockBy = async (token) =>
      (await master.app.inject({ url: "/systems/main/fifo", headers: bearer(token) })).statusCode;
    const { token } = master.invite("alice");
    vi.useFakeTimers({ toFake: ["performance"] });
    for (let count = 0; count < MAX_ATTACHES_PER_SECOND; count++) {
      expect(await knockBy(token)).not.toBe(429);
    }
    expect([await knockBy(token), await knockBy(master.token)]).toEqual([429, 404]);
    vi.advanceTimersByTime(1000);
    expect(await knockBy(token)).not.toBe(429);
  });
});

test("an idle connection is spoken on well within a proxy's minute, and a dead one is dropped", async () => {
  const master = await startTestMaster();
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const socket = await openSocket(master, "?heartbeat=1");
  const [masterEnd] = master.app.websocketServer.clients;
  for (let beat = 0; beat < 4; beat++) {
    const heard = Promise.all([once(socket, "message"), once(masterEnd, "pong")]);
    vi.advanceTimersByTime(20_000);
    expect(String((await heard)[0][0])).toBe('{"type":"alive"}');
  }
  vi.advanceTimersByTime(40_000);
  expect((await once(socket, "close"))[0]).toBe(1006);
});

test("a full disk is named to an uploader, and shows in the health route and the metrics", async () => {
  const master = await startTestMaster();
  const headers = bearer(master.token);
  const slave = await knock(master, headers).attached();
  await slave.assign(segmentNamed(master.system, "SHARED"));
  const health = async () => (await fetch(`${master.url}health`)).status;
  const { database } = master.system.store;
  database.pragma(`max_page_count = ${database.pragma("page_count", { simple: true })}`);

  const body = new Uint8Array(200_000).map((_, index) => index);
  const refused = await call(master, "api/segments/CPM/files/BIG.COM", {
    method: "PUT",
    headers,
    body,
  });
  expect((await refused.json()).message).toBe("The host's disk is full. Nothing was changed.");
  expect(await (await call(master, "api/segments/CPM/files", { headers })).json()).toEqual([]);
  let address = 100;
  while ((await slave.write(1, address, body.subarray(0, 512))) === 0) {
    address++;
  }
  expect(await health()).toBe(503);
  const metrics = await (await fetch(`${master.url}metrics`, { headers })).text();
  expect(metrics).toContain('mdzos_store_failing{system="main"} 1');
  expect(metrics).toContain(`mdzos_commands_total{system="main",command="1"} ${address - 99}`);
  expect(metrics).toContain("process_resident_memory_bytes");

  database.pragma("max_page_count = 1000000");
  expect([await slave.write(1, address, sectorOf(1)), await health()]).toEqual([0, 200]);
});
