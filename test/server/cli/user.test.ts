import { writeFileSync } from "node:fs";
import { join } from "node:path";
import ssh2 from "ssh2";
import { expect, test } from "vitest";
import { mdzos } from "../../support/command-line.ts";
import { startTestMaster, temporaryFolder } from "../../support/running-master.ts";

async function withAlice() {
  const master = await startTestMaster();
  const { token } = master.invite("alice");
  const user = (parameters, options?) =>
    mdzos(["user", ...parameters, "--data", master.dataFolder], options);
  return { master, token, user, accounts: master.system.accounts };
}

test("a password comes from standard input, and its user must give the old one to change it", async () => {
  const { master, token, user } = await withAlice();
  expect((await user(["password", "alice"], { input: "\uFEFFthe first one\r\n" })).code).toBe(0);
  const input = "the first one\nthe second one";
  expect((await user(["password", "alice"], { input, env: { MDZOS_TOKEN: token } })).stderr).toBe(
    "",
  );
  expect(await master.system.signIn.byPassword("alice", "the second one", "")).toBeDefined();
});

test("a key is read as Windows saves it, and removed by its fingerprint", async () => {
  const { user, accounts } = await withAlice();
  const path = join(temporaryFolder(), "key.pub");
  writeFileSync(
    path,
    `\uFEFF${ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 }).public}\r\n`,
    "utf16le",
  );
  const [fingerprint] = /SHA256:\S+/.exec((await user(["key", "add", "alice", path])).stdout);
  expect((await user(["key", "remove", "alice", fingerprint])).code).toBe(0);
  expect(accounts.sshKeys.list(accounts.named("alice").id)).toEqual([]);
});

test("roles, revoking and guests", async () => {
  const { user, accounts } = await withAlice();
  expect(await user(["revoke", "operator"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("last operator"),
  });
  await user(["role", "alice", "operator"]);
  await user(["revoke", "operator"]);
  expect((await user(["list"])).stdout).toMatch(/operator +revoked.*\nalice +operator/);
  expect((await user(["restore", "operator"])).stdout).toContain("sign-in?token=");
  expect([(await user(["guests", "on"])).stdout, accounts.allowsGuests]).toEqual([
    "Guests are on.\n",
    true,
  ]);
});
