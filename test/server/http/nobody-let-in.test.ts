// The lines of "Nobody let in" in docs/promises.md that no test of a single subject holds.
import { createHash } from "node:crypto";
import ssh2 from "ssh2";
import { expect, test } from "vitest";
import { hashPassword } from "#server/accounts/passwords";
import { parseSshKey } from "#server/accounts/ssh-keys";
import { deleteSegment } from "#server/master/segments/changing";
import { call, cookieIn } from "../../support/http.ts";
import { attachRaw, sectorOf } from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";
import { startSystem } from "../../support/test-system.ts";

test("the content security policy names no source but our own", async () => {
  const response = await call(await startTestMaster(), "api/me");
  const policy = response.headers.get("content-security-policy")!;
  expect(policy.split("; ").filter((rule) => !/^\S+ '(self|none)'$/.test(rule))).toEqual([
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
  ]);
  expect(policy).toMatch(/default-src 'self'.*frame-ancestors 'none'/);
});

test("secrets are stored as the stated hashes, and revoking deletes every one", async () => {
  const master = await startTestMaster();
  const { accounts, store } = master.system;
  const { token, url } = master.invite("alice");
  const alice = accounts.named("alice");
  const { public: key } = ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 });
  accounts.setPasswordHash(alice, await hashPassword("a pass of hers"));
  accounts.addSshKey(alice, await parseSshKey(key));
  const cookie = cookieIn(await fetch(url, { redirect: "manual" }));
  const tokens = store.database.prepare("SELECT hash FROM tokens WHERE account = ? ORDER BY rowid");
  const stored = () => [
    tokens.pluck().all(alice.id),
    accounts.passwordHashOf("alice"),
    accounts.sshKeys.list(alice.id).length,
  ];
  const sha256 = (secret) => createHash("sha256").update(secret).digest();
  expect(token).toMatch(/^[0-9a-f]{48}$/);
  expect(stored()).toEqual([
    [token, cookie.split("=")[1]].map(sha256),
    expect.stringMatching(/^scrypt\$32768\$8\$3\$/),
    1,
  ]);
  accounts.update(alice, { revoked: true });
  expect(stored()).toEqual([[], undefined, 0]);
});

test("a cookie serves no other origin, and no change from another site", async () => {
  const master = await startTestMaster();
  const cookie = cookieIn(await fetch(master.signInUrl, { redirect: "manual" }));
  const statusOf = async (method, path, headers) =>
    (await call(master, path, { method, headers: { cookie, ...headers } })).status;
  expect([
    await statusOf("GET", "api/me", { origin: "https://elsewhere.example" }),
    await statusOf("POST", "sign-out", { "sec-fetch-site": "cross-site" }),
    await statusOf("POST", "sign-out", { "sec-fetch-site": "same-site" }),
    await statusOf("POST", "sign-out", { "sec-fetch-site": "same-origin" }),
  ]).toEqual([403, 403, 403, 204]);
});

test.each(["cpm", "microdoz", "multidos"])("a new %s segment shows no old data", async (kind) => {
  const system = startSystem();
  const slave = await attachRaw(system);
  const wanted = { kind, sectors: 256, access: "open" };
  const old = system.createSegment({ ...wanted, name: "OLD" });
  await slave.assign(old);
  expect(await slave.write(1, 200, sectorOf(0x53))).toBe(0);
  await slave.assign();
  deleteSegment(system.master, "OLD");
  const made = system.createSegment({ ...wanted, name: "NEW" });
  await slave.assign(made);
  const { data } = await slave.read(1, 200);
  expect([made.offset, data.length, data.includes(0x53)]).toEqual([old.offset, 512, false]);
});
