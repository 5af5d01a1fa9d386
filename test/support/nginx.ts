// nginx on loopback, with one of the examples in config/deployment.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { PACKAGE_ROOT } from "#server/package-root";
import { converse, findProgram } from "./programs.ts";

export const NGINX = findProgram("nginx");
export const OPENSSL = findProgram("openssl");
export const example = (name: string) => join(PACKAGE_ROOT, "config/deployment", name);

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** `changes` replace the example's addresses of masters. Gives the certificate. */
export function startNginx(
  folder: string,
  port: number,
  name: string,
  changes: Record<string, string>,
) {
  const certificate =
    "req -x509 -newkey ed25519 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync(OPENSSL!, `${certificate} -keyout privkey.pem -out fullchain.pem`.split(" "), {
    cwd: folder,
    stdio: "ignore",
  });
  const site = Object.entries(changes)
    .reduce((text, [from, to]) => text.replace(from, to), readFileSync(example(name), "utf8"))
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replaceAll(/\/etc\/letsencrypt\/live\/[\w.]+|\/var\/log\/nginx/g, folder);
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

export function requesterAt(origin: string, ca: Buffer) {
  return async (path, headers = {}, method = "GET", body?) => {
    const [response] = await once(
      request(new URL(path, origin), { ca, headers, method, agent: false }).end(body),
      "response",
    );
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
}
