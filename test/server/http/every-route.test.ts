// Walks the routes that the app itself lists, so that a new one is covered without a word here.
import { request } from "node:http";
import { expect, test } from "vitest";
import { bearer, cookieIn } from "../../support/http.ts";
import { startTestMaster } from "../../support/running-master.ts";

/** All that a stranger can reach. Adding to this is a decision. */
const PUBLIC_ROUTES = [
  "GET /*",
  "GET /health",
  "GET /console",
  "GET /systems/:system/sign-in",
  "POST /systems/:system/sign-in",
];

const UPGRADE = {
  connection: "upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": Buffer.alloc(16).toString("base64"),
};

function routesOf(app) {
  return app.declaredRoutes.flatMap(({ method, url, config, websocket }) =>
    [method].flat().map((verb) => ({
      name: `${verb} ${url}`,
      method: verb,
      path: url.replace(":system", "main").replace(/:\w+|\*/g, "1"),
      access: config?.access ?? "operator",
      isSocket: websocket === true && verb === "GET",
    })),
  );
}

/** Gives the status and headers, and hangs up on a stream or a socket. */
function visit(master, { method, path, isSocket }, headers) {
  return new Promise((resolve, reject) => {
    const options = { method, agent: false, headers: { ...headers, ...(isSocket ? UPGRADE : {}) } };
    const sent = request(new URL(path, master.url), options);
    const finish = (response) => {
      resolve(response);
      response.socket.destroy();
    };
    sent.on("response", finish).on("upgrade", finish).on("error", reject).end();
  });
}

async function walk(master, routes, headers) {
  const statuses = {};
  for (const route of routes) {
    statuses[route.name] = (await visit(master, route, await headers())).statusCode;
  }
  return statuses;
}

const all = (routes, status) => Object.fromEntries(routes.map(({ name }) => [name, status]));
const refusedIn = (statuses, codes) =>
  Object.entries(statuses).filter(([, status]) => codes.includes(status));
const closedRoutes = (master) => routesOf(master.app).filter(({ access }) => access !== "public");

test("only the listed routes are public", async () => {
  const open = routesOf((await startTestMaster()).app).filter(
    ({ access, method }) => access === "public" && method !== "HEAD",
  );
  expect(open.map(({ name }) => name).sort()).toEqual(PUBLIC_ROUTES.toSorted());
});

test("a stranger, a wrong token and a revoked account are turned away from every other", async () => {
  const master = await startTestMaster();
  const routes = closedRoutes(master);
  expect(routes.some(({ isSocket }) => isSocket)).toBe(true);
  const { token } = master.invite("alice");
  master.system.accounts.update(master.system.accounts.named("alice"), { revoked: true });
  for (const headers of [{}, bearer("wrong"), { cookie: "mdzos.main.operator=" }, bearer(token)]) {
    expect(await walk(master, routes, () => headers)).toEqual(all(routes, 401));
  }
});

test.each(["guest", "user"])(
  "a %s reaches only the routes that are declared for accounts",
  async (role) => {
    const master = await startTestMaster({ guests: role === "guest" });
    const headers = role === "guest" ? {} : bearer(master.invite("alice").token);
    const forOperators = closedRoutes(master).filter(({ access }) => access === "operator");
    const forAccounts = closedRoutes(master).filter(({ access }) => access === "account");
    expect(await walk(master, forOperators, () => headers)).toEqual(all(forOperators, 403));
    expect(refusedIn(await walk(master, forAccounts, () => headers), [401, 500])).toEqual([]);
  },
);

test("an operator is let into every route", async () => {
  const master = await startTestMaster();
  const statuses = await walk(master, closedRoutes(master), () => bearer(master.token));
  expect(refusedIn(statuses, [401, 403, 500])).toEqual([]);
  expect(statuses["GET /systems/:system/fifo"]).toBe(101);
});

test("another site's page gets nowhere with an operator's cookie", async () => {
  const master = await startTestMaster();
  const routes = closedRoutes(master);
  const cookie = cookieIn(await fetch(master.signInUrl, { redirect: "manual" }));
  const foreign = { cookie, origin: "https://elsewhere.example" };
  expect(await walk(master, routes, () => foreign)).toEqual(all(routes, 403));
});

test("every answer carries the content security policy, and no closed route's is cached", async () => {
  const master = await startTestMaster();
  for (const route of routesOf(master.app).filter(({ isSocket }) => !isSocket)) {
    const { headers } = await visit(master, route, bearer(master.token));
    expect(headers["content-security-policy"], route.name).toContain(
      "script-src 'self' 'wasm-unsafe-eval';",
    );
    expect(headers["x-content-type-options"], route.name).toBe("nosniff");
    if (route.access !== "public") {
      expect(headers["cache-control"], route.name).toMatch(/no-store|no-cache/);
    }
  }
});
