// The files of config/deployment, with only their paths, names and ports changed.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { PACKAGE_ROOT } from "../../server/package-root.ts";
import { loadSettings } from "../../server/settings/settings.ts";
import { bearer } from "../support/http.ts";
import { converse, findProgram } from "../support/programs.ts";
import { frameOf } from "../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../support/running-master.ts";

const NGINX = findProgram("nginx");
const OPENSSL = findProgram("openssl");
const SYSTEMD_ANALYZE = findProgram("systemd-analyze");
const example = (name: string) => join(PACKAGE_ROOT, "config/deployment", name);

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function startNginx(folder: string, port: number, masterPort: number) {
  const certificate =
    "req -x509 -newkey ed25519 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync(OPENSSL!, `${certificate} -keyout privkey.pem -out fullchain.pem`.split(" "), {
    cwd: folder,
    stdio: "ignore",
  });
  const site = readFileSync(example("nginx.conf"), "utf8")
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace(":8280", `:${masterPort}`)
    .replaceAll(/\/etc\/letsencrypt\/live\/club.example|\/var\/log\/nginx/g, folder);
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${folder}/${kind};`,
  );
  const path = join(folder, "nginx.conf");
  writeFileSync(
    path,
    `daemon off; master_process off; pid ${folder}/pid; events {}
     http { access_log off; ${scratch.join(" ")} ${site} }`,
  );
  converse(NGINX!, ["-p", folder, "-e", join(folder, "error.log"), "-c", path]);
  return readFileSync(join(folder, "fullchain.pem"));
}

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
    const ca = startNginx(folder, port, master.port);
    async function get(path, headers = {}, method = "GET", body?) {
      const [response] = await once(
        request(new URL(path, origin), { ca, headers, method, agent: false }).end(body),
        "response",
      );
      return { status: response.statusCode, headers: response.headers, body: await text(response) };
    }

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
