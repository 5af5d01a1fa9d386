// The files of config/deployment, with only their paths, names and ports changed.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { loadSettings } from "#server/settings/settings";
import { bearer } from "../support/http.ts";
import { example, freePort, NGINX, OPENSSL, requesterAt, startNginx } from "../support/nginx.ts";
import { converse, findProgram } from "../support/programs.ts";
import { frameOf } from "../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../support/running-master.ts";

const SYSTEMD_ANALYZE = findProgram("systemd-analyze");

test.skipIf(!NGINX || !OPENSSL)(
  "behind nginx, with TLS and under a sub-path, everything works",
  async () => {
    const folder = temporaryFolder();
    const port = await freePort();
    const origin = `https://127.0.0.1:${port}`;
    const { publicUrl, trustedProxies } = loadSettings({
      dataFolder: folder,
      file: example("settings.json"),
      environment: {},
      flags: {},
    });
    const options = {
      publicUrl: publicUrl.replace("https://club.example", origin),
      settings: { trustedProxies },
    };
    const master = await startTestMaster(options);
    const ca = startNginx(folder, port, "nginx.conf", { ":8280": `:${master.port}` });
    const get = requesterAt(origin, ca);

    expect((await vi.waitFor(() => get("/z80/health"), { timeout: 60_000 })).body).toBe(
      '{"status":"ok"}',
    );
    expect((await get("/z80")).headers.location).toBe(`${origin}/z80/`);

    const signedIn = await get(master.signInUrl);
    const page = new URL(signedIn.headers.location, master.signInUrl);
    expect(page.href).toBe(`${origin}/z80/?as=operator`);
    expect(signedIn.headers["set-cookie"][0]).toMatch(/Path=\/z80\/; HttpOnly; Secure/);
    const [, script] = /src="([^"]+\.js)"/.exec((await get(page)).body);
    expect((await get(new URL(script, page))).status).toBe(200);

    const headers = { cookie: signedIn.headers["set-cookie"][0].split(";")[0], origin };
    const upload = { ...headers, "content-type": "application/octet-stream" };
    expect(
      (
        await get(
          "/z80/systems/main/api/segments/CPM/files/BIG.COM",
          upload,
          "PUT",
          Buffer.alloc(2 << 20),
        )
      ).status,
    ).toBe(200);
    expect(
      (await get("/z80/systems/main/api/me", { ...headers, origin: "https://elsewhere.example" }))
        .status,
    ).toBe(403);
    expect((await get("/z80/metrics")).status).toBe(401);

    async function attach(query = "") {
      const socket = new WebSocket(`wss://127.0.0.1:${port}/z80/systems/main/fifo${query}`, {
        ca,
        headers,
      });
      onTestFinished(() => socket.terminate());
      return { socket, ...JSON.parse(String((await once(socket, "message"))[0])) };
    }
    const before = await attach();
    await master.close();
    expect((await get(master.signInUrl)).status).toBe(502);
    const again = await startTestMaster({
      ...options,
      dataFolder: master.dataFolder,
      port: master.port,
    });
    const { socket, slave } = await attach(`?resume=${before.resume}`);
    socket.send(frameOf(1, [4]));
    expect([slave, (await once(socket, "message"))[0][5]]).toEqual([1, 1]);
    expect((await get("/z80/metrics", bearer(again.token))).body).toContain(
      'mdzos_slaves{system="main",state="attached"} 1',
    );

    const logs = ["mdzos.log", "error.log"]
      .map((name) => readFileSync(join(folder, name), "utf8"))
      .join();
    expect(logs).toContain("/z80/systems/main/sign-in");
    expect(logs).not.toContain(master.token);
  },
);

test.skipIf(!SYSTEMD_ANALYZE)("systemd finds no fault in the unit", async () => {
  const verifier = converse(SYSTEMD_ANALYZE!, ["verify", "--man=no", example("mdzos.service")]);
  expect([await verifier.ended, verifier.output()]).toEqual([
    0,
    expect.not.stringContaining("mdzos.service"),
  ]);
});
