// Whose a segment is, when it changes hands or comes back from a snapshot.
import { describe, expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { bearer, call } from "../../support/http.ts";
import { segmentNamed } from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";
import { accountOf, openTerminal } from "../../support/test-system.ts";

async function withHomes() {
  const master = await startTestMaster({ systemOptions: { turnkey: "BOOTCPM,5" } });
  const { system } = master;
  const [alice, bob] = [accountOf(system, "alice"), accountOf(system, "bob")];
  const put = (segment) => system.files(system.operator, segment).put("DIARY", bytesOf("x"), {});
  [alice, bob].forEach((account) => system.ensureHomes(account));
  put("ALICE-C");
  const send = async (method, path, json?) => {
    const response = await call(master, `api/${path}`, {
      method,
      headers: bearer(master.token),
      json,
    });
    return response.status === 204 ? undefined : response.json();
  };
  const driveA = async (name) => {
    const terminal = await openTerminal(system, name);
    system.master.disconnect(terminal.slave.status.slave);
    return /A: (\S+)/.exec(terminal.output)![1];
  };
  return { system, alice, put, send, driveA };
}

describe("a home", () => {
  test("that is deleted and brought back is its owner's A: again", async () => {
    const { send, driveA } = await withHomes();
    const older = await send("POST", "segments/ALICE-C/snapshots");
    await send("DELETE", "segments/ALICE-C");
    expect(await driveA("alice")).toBe("ALICE-C");
    await send("POST", `snapshots/${older.id}/restore?name=BACK`);
    expect(await driveA("alice")).toBe("BACK");
  });

  test("is not displaced by a copy of it, nor is a stand-in that has been used", async () => {
    const { system, alice, put, send, driveA } = await withHomes();
    const { id } = await send("POST", "segments/ALICE-C/snapshots");
    expect(await send("POST", `snapshots/${id}/restore?name=COPY`)).not.toHaveProperty("home");
    await send("DELETE", "segments/ALICE-C");
    system.ensureHomes(alice);
    put("ALICE-C");
    await send("POST", `snapshots/${id}/restore?name=BACK`);
    expect(await driveA("alice")).toBe("ALICE-C");
  });

  test("that is given away, renamed and given back is too", async () => {
    const { send, driveA } = await withHomes();
    await send("PATCH", "segments/ALICE-C", { owner: "bob" });
    await send("PATCH", "segments/ALICE-C", { name: "LENT" });
    expect([await driveA("alice"), await driveA("bob")]).toEqual(["ALICE-C", "BOB-C"]);
    await send("PATCH", "segments/LENT", { owner: "alice" });
    expect(await driveA("alice")).toBe("LENT");
  });

  test("is whichever an operator chooses, if its owner can use it", async () => {
    const { system, send, driveA } = await withHomes();
    await send("PATCH", "segments/ALICE-C", { owner: "bob", home: true });
    expect([await driveA("bob"), segmentNamed(system, "BOB-C").home]).toEqual(["ALICE-C", false]);
    const refusal = await send("PATCH", "segments/BOB-C", { access: "menu", home: true });
    expect([refusal.error, segmentNamed(system, "BOB-C").access]).toEqual(["invalid", "private"]);
  });
});

test.each([
  ["is still there", async () => {}],
  [
    "has gone, and its last snapshot too",
    async (send) => {
      await send("DELETE", "segments/NOTES");
      await send("DELETE", `snapshots/${(await send("GET", "snapshots")).at(-1).id}`);
    },
  ],
])("an older snapshot of a private segment that %s comes back private", async (_, meanwhile) => {
  const { send } = await withHomes();
  await send("POST", "segments", { name: "NOTES", kind: "cpm", size: "64K" });
  const { id } = await send("POST", "segments/NOTES/snapshots");
  await send("PATCH", "segments/NOTES", { access: "private", owner: "bob" });
  await meanwhile(send);
  expect(await send("POST", `snapshots/${id}/restore?name=OLD`)).toMatchObject({
    access: "private",
    owner: "bob",
  });
});
