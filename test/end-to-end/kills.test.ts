// MDZOS_KILLS=200 is the full trial, which docs/promises.md describes.
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { mdzos, startMdzos } from "../support/command-line.ts";
import { bearer, call, connectTo } from "../support/http.ts";
import { temporaryFolder } from "../support/running-master.ts";
import { Writer } from "../support/writers.ts";

const KILLS = Number(process.env.MDZOS_KILLS ?? 3);
const LONGEST_LIFE_MS = 500;

async function start(data: string, port: string) {
  const server = startMdzos(["serve", "--data", data, "--port", port], {
    env: { MDZOS_TOKEN: "trial" },
  });
  const [url] = await server.untilPrinted(/http:\/\/[\d.:]+\//);
  return { ...server, url };
}

test(
  `${KILLS} kills under 16 writers lose no write and repeat no command`,
  { timeout: 120_000 * KILLS },
  async () => {
    const data = temporaryFolder();
    let server = await start(data, "0");
    const { port } = new URL(server.url);
    const operator = { headers: bearer("trial") };
    const segments = await (await call(server, "api/segments", operator)).json();
    const shared = segments.find(({ name }) => name === "SHARED");

    const writers: Writer[] = [];
    while (writers.length < 16) {
      const name = `W${writers.length + 1}`;
      const { token } = await (
        await call(server, "api/users", { ...operator, method: "POST", json: { name } })
      ).json();
      const writer = new Writer(connectTo(server, bearer(token)), name, shared);
      onTestFinished(() => writer.link.close());
      await writer.run(writer.prepare());
      writers.push(writer);
    }

    let isOver = false;
    let killsInFlight = 0;
    const writing = writers.map(async (writer) => {
      while (!isOver) {
        await writer.run(writer.round());
      }
      await writer.run(writer.round());
    });
    async function kill() {
      for (const lifeMs of fc.sample(fc.noBias(fc.nat(LONGEST_LIFE_MS)), KILLS)) {
        // Most lives start once a writer is back, and so some end while the others are resuming.
        while (lifeMs % 10 !== 0 && !writers.some(({ link }) => link.state === "attached")) {
          await sleep(10);
        }
        await sleep(lifeMs);
        killsInFlight += Number(
          writers.some(({ link }) => link.state === "attached" && link.outstanding > 0),
        );
        server.child.kill("SIGKILL");
        await server.ended;
        server = await start(data, port);
      }
      isOver = true;
    }
    await Promise.all([kill(), ...writing]);

    const total = (count: (writer: Writer) => number) =>
      writers.reduce((sum, writer) => sum + count(writer), 0);
    expect(await writers[0].run(writers[0].readCounter())).toBe(
      total((writer) => writer.increments),
    );
    expect(writers.map(({ link }) => link.slaveNumber)).toEqual(
      writers.map((_, index) => index + 1),
    );
    const check = await mdzos(["check", "--data", data]);
    console.log({
      killsInFlight,
      writes: total((writer) => writer.writes),
      increments: total((writer) => writer.increments),
      check: check.stdout,
    });
    expect([check.code, check.stderr]).toEqual([0, ""]);
  },
);
