import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { closeSync, openSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { deliverToFolder } from "#server/spooler/delivery";
import { MDZOS, mdzos, serve } from "../support/command-line.ts";
import { bearer, call, cookieIn, knock } from "../support/http.ts";
import { openMenu } from "../support/menu-terminal.ts";
import { attachRaw, sectorOf, segmentNamed } from "../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../support/running-master.ts";
import { canFillADisk, smallDisk } from "../support/small-disk.ts";

/** Writes until one fails, which uses up whatever room the log has of its own. Gives its error. */
async function writeUntilRefused(slave) {
  for (let address = 100; ; address++) {
    const error = await slave.write(1, address, randomBytes(512));
    if (error !== 0) {
      return error;
    }
  }
}

async function startOnSmallDisk(options = {}) {
  const disk = smallDisk(12);
  const master = await startTestMaster({ dataFolder: join(disk.folder, "data"), ...options });
  const slave = await attachRaw(master.system);
  await slave.assign(segmentNamed(master.system, "SHARED"));
  async function fill() {
    disk.fill();
    expect(await writeUntilRefused(slave)).toBe(3);
  }
  return { disk, master, slave, fill, headers: bearer(master.token) };
}

describe.skipIf(!canFillADisk)("on a full disk", () => {
  test("writes fail and say why, reads go on, and writes work again when there is room", async () => {
    const { disk, master, slave, fill, headers } = await startOnSmallDisk();
    await slave.write(1, 50, sectorOf(7));
    await fill();
    expect((await slave.read(1, 50)).data).toEqual(sectorOf(7));
    for (const [path, method, body] of [
      ["files/SMALL.DAT", "PUT", randomBytes(9000)],
      ["files/LARGE.DAT", "PUT", randomBytes(900_000)],
      ["zip", "POST", zipSync({ "A.DAT": randomBytes(9000) })],
    ]) {
      const refused = await call(master, `api/segments/CPM/${path}`, { method, headers, body });
      expect([refused.status, (await refused.json()).message]).toEqual([
        507,
        "The host's disk is full. Nothing was changed.",
      ]);
    }
    expect(await (await call(master, "api/segments/CPM/files", { headers })).json()).toEqual([]);
    disk.free();
    expect(await slave.write(1, 50, sectorOf(8))).toBe(0);
  });

  test("each servant starts from the menu, with a home or without", async () => {
    const { master, fill } = await startOnSmallDisk();
    await fill();
    for (const [account, key, prompt] of [
      ["operator", "1", "A>"],
      ["operator", "9", "MULTIDOS"],
    ]) {
      const terminal = await openMenu(master.system, account);
      expect(await terminal.press(key)).toContain(prompt);
      expect(await terminal.type("DIR")).not.toMatch(/error|Press a number/i);
    }
  });

  test("a newcomer signs in and starts CP/M, a guest gets a terminal, and revoking lasts", async () => {
    const { master, fill, headers } = await startOnSmallDisk({ guests: true });
    const { url, token } = master.invite("ada");
    await fill();
    const signedIn = await fetch(url, { redirect: "manual" });
    const cookie = cookieIn(signedIn);
    expect((await (await call(master, "api/me", { headers: { cookie } })).json()).name).toBe("ada");
    expect(await (await openMenu(master.system, "ada")).press("1")).toContain("A>");
    expect((await knock(master, {}).attached()).number).toBeGreaterThan(0);

    // No number of sign-ins uses up the room that revoking needs.
    let last = signedIn;
    while (last.status === 303) {
      last = await fetch(url, { redirect: "manual" });
    }
    expect([last.status, (await last.json()).message]).toEqual([
      507,
      expect.stringContaining("full"),
    ]);
    const json = { revoked: true };
    expect((await call(master, "api/users/ada", { method: "PATCH", headers, json })).status).toBe(
      200,
    );
    await master.close();
    const again = await startTestMaster({ dataFolder: master.dataFolder });
    expect((await call(again, "api/me", { headers: bearer(token) })).status).toBe(401);
  });

  test.each(["SIGKILL", "SIGTERM"])(
    "after %s it is checked and backed up, and the master starts with every write",
    async (signal) => {
      const disk = smallDisk(12);
      const data = join(disk.folder, "data");
      const first = await serve(data);
      const file = join(temporaryFolder(), "a.dat");
      writeFileSync(file, randomBytes(102_400));
      expect((await mdzos(["put", "CPM", file, "--data", data])).code).toBe(0);
      disk.fill();
      // The temporary folder is on the full disk too.
      const env = { TMPDIR: disk.folder };
      const clean = { code: 0, stdout: expect.stringContaining("Clean") };
      first.child.kill(signal);
      await first.ended;
      disk.fill();
      expect(await mdzos(["check", "--data", data], { env })).toMatchObject(clean);
      expect(await mdzos(["backup", `${file}.1`, "--data", data], { env })).toMatchObject({
        code: 0,
      });
      disk.fill();

      await serve(data, env);
      expect(await mdzos(["check", "--data", data], { env })).toMatchObject(clean);
      expect(await mdzos(["backup", `${file}.2`, "--data", data], { env })).toMatchObject({
        code: 0,
      });
      await mdzos(["get", "CPM", "A.DAT", "--out", `${file}.back`, "--data", data]);
      expect(readFileSync(`${file}.back`).equals(readFileSync(file))).toBe(true);
    },
  );

  test("a log that cannot be written does not end the master, and goes on when it can", async () => {
    const disk = smallDisk(1);
    const logPath = join(disk.folder, "log");
    const log = openSync(logPath, "a");
    disk.fill();
    const child = spawn(
      process.execPath,
      [MDZOS, "serve", "--data", temporaryFolder(), "--port", "0"],
      {
        stdio: ["ignore", "pipe", log],
        env: { MDZOS_TOKEN: "a-token" },
      },
    );
    closeSync(log);
    onTestFinished(() => void child.kill("SIGKILL"));
    let printed = "";
    while (!/http:\/\/[^/]+\//.test(printed)) {
      printed += (await once(child.stdout, "data"))[0];
    }
    const master = { url: /http:\/\/[^/]+\//.exec(printed)[0] };
    const attach = async () => (await knock(master, bearer("a-token")).attached()).number;
    expect([await attach(), await attach(), statSync(logPath).size]).toEqual([1, 2, 0]);
    disk.free();
    await attach();
    expect(readFileSync(logPath, "utf8")).toContain("slave attached");
  });

  test("a host file keeps its old contents, and nothing is left beside it", async () => {
    const disk = smallDisk(1);
    writeFileSync(join(disk.folder, "notes.txt"), "Worth keeping.\n");
    writeFileSync(join(disk.folder, "long.txt"), "A longer text.\n".repeat(2000));
    disk.fill();
    const ran = await mdzos(["run", "--dir", disk.folder], { input: "PIP NOTES.TXT=LONG.TXT\n" });
    expect(ran).toMatchObject({ code: 1, stderr: expect.stringContaining("notes.txt: no space") });
    await expect(deliverToFolder(disk.folder, "notes.txt", randomBytes(9000))).rejects.toThrow(
      "ENOSPC",
    );
    const { dataFolder } = await startTestMaster();
    const backedUp = await mdzos(["backup", join(disk.folder, "notes.txt"), "--data", dataFolder]);
    expect(backedUp).toMatchObject({ code: 1, stderr: expect.stringContaining("no space") });
    expect(readFileSync(join(disk.folder, "notes.txt"), "utf8")).toBe("Worth keeping.\n");
    expect(readdirSync(disk.folder).sort()).toEqual(["filler", "long.txt", "notes.txt"]);
  });
});
