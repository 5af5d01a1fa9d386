// Long requests let others be served meanwhile, and stay right. The benchmark times them.
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test, vi } from "vitest";
import { copySegment } from "#server/bulk/copying";
import { MAX_LONG_REQUESTS } from "#server/http/limits";
import { runNow } from "#task";
import { mdzos, serve } from "../../support/command-line.ts";
import { bearer, call } from "../../support/http.ts";
import { printJob } from "../../support/printing.ts";
import { attachRaw, sectorOf, segmentNamed } from "../../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../../support/running-master.ts";

const MEGABYTE = 1024 * 1024;

async function setUp() {
  const master = await startTestMaster();
  const headers = bearer(master.token);
  const send = (method, path, body) => call(master, `api/${path}`, { method, headers, body });
  const bytesAt = async (path) => Buffer.from(await (await send("GET", path)).arrayBuffer());
  const files = () => master.system.files(master.system.operator, "CPM");
  return { master, headers, send, bytesAt, files };
}

const manyFiles = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`F${at}.DAT`, randomBytes(1024)]));

test("a large file goes in, is replaced, and comes back from its snapshot, sector for sector", async () => {
  const { master, send, bytesAt } = await setUp();
  const [first, second] = [randomBytes(600 * 1024), randomBytes(700 * 1024)];
  for (const segment of ["CPM", "SHARED", "TRS80"]) {
    const file = `segments/${segment}/files/BIG.DAT`;
    await send("PUT", file, first);
    await send("PUT", `${file}?replace=true`, second);
    expect((await bytesAt(file)).equals(second)).toBe(true);
    const { id } = master.system.master.state.snapshots.list().at(-1);
    expect((await send("POST", `snapshots/${id}/files/BIG.DAT/restore`)).status).toBe(200);
    expect((await bytesAt(file)).equals(first)).toBe(true);
  }
  expect((await (await send("GET", "check")).json()).problems).toEqual([]);
});

test("a large file that another overtakes is placed afresh, and both are whole", async () => {
  const { master, send, bytesAt, files } = await setUp();
  const [large, small] = [randomBytes(600 * 1024), randomBytes(4096)];
  const { store } = master.system;
  const withStaged = store.withStaged.bind(store);
  vi.spyOn(store, "withStaged").mockImplementationOnce((...parameters) => {
    files().put("SMALL.DAT", small, { replace: false });
    return withStaged(...parameters);
  });
  await send("POST", "segments/CPM/zip", zipSync({ "A.DAT": large, "USER3/B.DAT": large }));
  expect((await bytesAt("segments/CPM/files/A.DAT")).equals(large)).toBe(true);
  expect((await bytesAt("segments/CPM/files/B.DAT?user=3")).equals(large)).toBe(true);
  expect(small.equals(files().get("SMALL.DAT"))).toBe(true);
});

test("a copy that is made while a slave writes is the segment at one moment", async () => {
  const { master } = await setUp();
  const { state } = master.system.master;
  const segment = segmentNamed(master.system, "CPM");
  const slave = await attachRaw(master.system);
  await slave.assign(segment);
  let copy;
  let then;
  void copySegment(state, segment).then((made) => {
    then = runNow(state.disks.volume(segment).read(0, segment.sectors));
    copy = made;
  });
  let writes = 0;
  while (!copy) {
    await slave.write(1, 100 + (++writes % 2) * 16_000, sectorOf(writes));
  }
  expect(writes).toBeGreaterThan(1);
  expect(Buffer.compare(copy.bytes, then)).toBe(0);
});

describe("an archive of many files", () => {
  test("goes in while a terminal is served, and comes out the same", async () => {
    const { master, send, bytesAt, files } = await setUp();
    const sent = manyFiles(200);
    const slave = await attachRaw(master.system);
    const counts = new Set();
    let answer;
    void send("POST", "segments/CPM/zip", zipSync(sent)).then((response) => (answer = response));
    while (!answer) {
      await slave.read(5, 0);
      counts.add(files().list().length);
    }
    expect([...counts].some((count) => count > 0 && count < 200)).toBe(true);
    const received = Object.entries(unzipSync(await bytesAt("segments/CPM/zip")));
    expect(received.filter(([name, data]) => sent[name].equals(data))).toHaveLength(200);
  });

  test("says how far it got, if it is stopped on its way in", async () => {
    const { master, send, files } = await setUp();
    const slave = await attachRaw(master.system);
    const sending = send("POST", "segments/CPM/zip", zipSync(manyFiles(300)));
    while (files().list().length === 0) {
      await slave.read(5, 0);
    }
    const { database } = master.system.store;
    database.pragma(`max_page_count = ${database.pragma("page_count", { simple: true })}`);
    const { message } = await (await sending).json();
    const count = files().list().length;
    expect(message).toBe(
      `Only ${count} of the archive's 300 files were copied, up to F${count - 1}.DAT. The host's disk is full.`,
    );
  });

  test("is finished by a master that is stopping", async () => {
    const { master, send, files } = await setUp();
    send("POST", "segments/CPM/zip", zipSync(manyFiles(100))).catch(() => {});
    await vi.waitUntil(() => files().list().length > 0, { interval: 1, timeout: 100_000 });
    await master.close();
    const { system } = await startTestMaster({ dataFolder: master.dataFolder });
    expect(system.files(system.operator, "CPM").list()).toHaveLength(100);
  });
});

test("an account's long requests take turns, and hold up neither its short ones nor another's", async () => {
  const { master, headers, send } = await setUp();
  const stalled = Array.from({ length: MAX_LONG_REQUESTS }, () => {
    const upload = request(`${master.url}systems/main/api/segments/CPM/zip`, {
      method: "POST",
      headers,
    });
    upload.on("error", () => {}).write("PK");
    return upload;
  });
  const other = bearer(master.invite("ada").token);
  const zipForOther = async () =>
    (await call(master, "api/segments/CPM/zip", { headers: other })).status;
  expect(await zipForOther()).toBe(200);
  let status;
  const waiting = send("GET", "segments/CPM/zip").then((answer) => (status = answer.status));
  expect((await send("PUT", "segments/CPM/files/A.TXT", "short")).status).toBe(200);
  expect([await zipForOther(), status]).toEqual([200, undefined]);
  stalled.forEach((upload) => upload.destroy());
  expect(await waiting).toBe(200);
});

test("a PDF that nobody waits for is given up, and the next does not wait for it", async () => {
  const { master, headers, send } = await setUp();
  const slave = await attachRaw(master.system);
  await printJob(slave, "A line of a long report.\r\n".repeat(10_000));
  await printJob(slave, "A short one.\r\n");
  const documents = vi.spyOn(master.system.spooler, "document");
  const abandon = new AbortController();
  for (let count = 0; count < 2; count++) {
    call(master, "api/spool/jobs/1/document", { headers, signal: abandon.signal }).catch(() => {});
  }
  await vi.waitUntil(() => documents.mock.calls.length === 2, { interval: 1, timeout: 100_000 });
  abandon.abort();
  expect((await send("GET", "spool/jobs/2/document")).status).toBe(200);
  expect(documents.mock.settledResults.map(({ type }) => type)).toEqual([
    "rejected",
    "rejected",
    "fulfilled",
  ]);
});

test.each([
  ["PUT", "segments/CPM/files/A.TXT", 16 * MEGABYTE, "16 MB"],
  ["POST", "segments/CPM/zip", 16 * MEGABYTE, "16 MB"],
  ["POST", "images?name=A", 64 * MEGABYTE, "64 MB"],
  ["POST", "segments", 64 * 1024, "64 KB"],
])("%s %s names its limit", async (method, path, limit, words) => {
  const { master, headers } = await setUp();
  const answer = await master.app.inject({
    method,
    url: `/systems/main/api/${path}`,
    headers: { ...headers, "content-type": "application/json" },
    payload: Buffer.alloc(limit + 1),
  });
  expect([answer.statusCode, answer.json().message]).toEqual([
    413,
    `That is too large: the limit is ${words}.`,
  ]);
});

test("a master with 256 MB of heap outlives the largest texts", async () => {
  const { data } = await serve(undefined, { NODE_OPTIONS: "--max-old-space-size=256" });
  const [text, archive] = ["a.txt", "b.zip"].map((name) => join(temporaryFolder(), name));
  writeFileSync(text, "A line of café text.\n".repeat(700_000));
  writeFileSync(
    archive,
    zipSync({ "B.TXT": Buffer.alloc(30 * MEGABYTE, "A line of text.\n") }, { level: 1 }),
  );
  const { stderr } = await mdzos(["put", "CPM", text, archive, "--data", data]);
  expect(stderr.match(/is over 8 MB/g)).toHaveLength(2);
});
