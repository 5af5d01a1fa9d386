// Whole boards, while the master goes away and comes back.
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { ALIVE_NOTICE, textOf } from "#protocol";
import { connectInProcess } from "#server/system/in-process-channel";
import { MAX_SILENCE_MS, withWatchdog } from "#slave-client/board/watchdog";
import { afterCrash, systemOnFile } from "../../support/crashes.ts";
import { bearer, connectTo } from "../../support/http.ts";
import { softwarePath } from "../../support/outside-material.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";
import { startSystem, TestTerminal } from "../../support/test-system.ts";
import { VirtualTime } from "../../support/virtual-time.ts";

const WORDSTAR = ["WS.COM", "WSMSGS.OVR", "WSOVLY1.OVR"].map((name) => ({
  name,
  path: softwarePath("skx/cpm-dist", `E/${name}`),
}));

test.skipIf(WORDSTAR.some(({ path }) => !path))(
  "an unsaved WordStar document outlives a restart of the master",
  async () => {
    const first = await startTestMaster({ systemOptions: { turnkey: "BOOTCPM" } });
    const terminal = new TestTerminal(connectTo(first, bearer(first.invite("ada").token)));
    await terminal.untilWaiting();
    const home = ({ system }) => system.files(system.accounts.named("ada"), "ADA-C");
    WORDSTAR.forEach(({ name, path }) => home(first).put(name, readFileSync(path), {}));
    await terminal.type("WS LETTER.TXT");
    await terminal.press("Dear club, ");
    await first.close();
    await terminal.until(() => terminal.slave.status.link === "reconnecting");

    const second = await startTestMaster({ dataFolder: first.dataFolder, port: first.port });
    await terminal.press("nothing was lost.");
    await terminal.press("\x0bx");
    await terminal.until(() => terminal.output.endsWith("A>"));
    expect(
      textOf(
        home(second)
          .get("LETTER.TXT")
          .map((byte) => byte & 0x7f),
      ),
    ).toContain("Dear club, nothing was lost.");
  },
);

test("a CP/M copy is whole though the master crashes in the middle of it, again and again", async () => {
  let system = systemOnFile({ turnkey: "BOOTCPM" });
  let answersToCrash = Infinity;
  let crashes = 0;
  const terminal = new TestTerminal((listener, key) => {
    let isDead = false;
    const received = (message) => {
      if (!isDead && --answersToCrash === 0) {
        isDead = true;
        answersToCrash = ++crashes < 5 ? 70 : Infinity;
        system = afterCrash(system);
        channel.close(1006, "");
      }
      return isDead || listener.received(message);
    };
    const channel = connectInProcess(system, system.operator)({ ...listener, received }, key);
    return channel;
  });
  await terminal.untilWaiting();
  const data = new Uint8Array(96 * 1024).map((_, index) => index % 251);
  system.files(system.operator, "OPERAT-C").put("OLD.COM", data, {});
  answersToCrash = 70;
  expect(await terminal.type("PIP NEW.COM=OLD.COM")).toMatch(/OLD.COM\s+A>$/);
  expect(crashes).toBe(5);
  expect(Buffer.compare(system.files(system.operator, "OPERAT-C").get("NEW.COM"), data)).toBe(0);
});

test("a board that meets a master of another version says to reload", async () => {
  const terminal = new TestTerminal((listener) => {
    queueMicrotask(() =>
      listener.received('{"type":"attached","version":2,"slave":1,"resume":"key"}'),
    );
    return { send() {}, close() {} };
  });
  await terminal.until(() => terminal.slave.status.link === "refused");
  expect(terminal.slave.status.reason).toContain("Reload");
});

test("a connection that goes silent counts as dropped, and the master keeps its slot", async () => {
  const system = startSystem();
  const time = new VirtualTime();
  const heard = [];
  const connect = withWatchdog(connectInProcess(system, system.operator), time);
  const channel = connect({
    received: () => heard.push("message"),
    closed: (code) => heard.push(code),
  });
  onTestFinished(() => channel.close(1000, ""));
  for (let beat = 0; beat < 3; beat++) {
    await time.advance(MAX_SILENCE_MS - 1000);
    system.master.slots[0].channel.send(ALIVE_NOTICE);
  }
  expect(heard).toEqual(["message"]);
  await time.advance(MAX_SILENCE_MS + 1000);
  expect([heard, time.isIdle]).toEqual([["message", 1006], true]);
  expect((await attachRaw(system, "bob")).number).toBe(2);
});
