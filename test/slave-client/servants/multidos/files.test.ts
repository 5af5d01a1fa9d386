import { afterEach, describe, expect, test } from "vitest";
import { Level } from "#disk-store/formats/multidos/index";
import { mountFloppy, protectFloppy } from "#server/system/floppies";
import { LIBRARY } from "#slave-client/servants/multidos/commands/index";
import { pattern } from "../../../disk-store/formats/multidos/volumes.ts";
import { startMultidos } from "../../../support/multidos.ts";

afterEach(() => LIBRARY.delete("TRY"));

/** `run` does its work as a library command, and gives its result or its error's code. */
async function atPrompt() {
  const { system, terminal, memory } = await startMultidos();
  async function run(work) {
    let outcome;
    LIBRARY.set("TRY", function* (session) {
      try {
        outcome = yield* work(session);
      } catch (error) {
        outcome = error.code ?? error;
      }
    });
    await terminal.type("TRY");
    return outcome;
  }
  return { system, memory, run, filesOf: (name) => system.files(system.operator, name) };
}

describe("files", () => {
  test("are found on the lowest drive, and made on the first that can be written", async () => {
    const { run, filesOf } = await atPrompt();
    filesOf("TRS80").put("A", pattern(9), { binary: true });
    expect(await run(({ files }) => files.write("a", pattern(5)))).toMatchObject({ drive: 1 });
    expect(await run(({ files }) => files.write("a:0", pattern(7)))).toMatchObject({ drive: 0 });
    expect(await run(({ files }) => files.read("A"))).toEqual(pattern(7));
    expect(await run(({ files }) => files.write("A:7", pattern(1)))).toBe(15);
  });

  test("keep the password that they were made with", async () => {
    const { run } = await atPrompt();
    await run(({ files }) => files.write("A.SECRET", pattern(5)));
    expect(await run(({ files }) => files.kill("A"))).toBe(25);
    await run(({ files }) => files.rename("A.SECRET", "B"));
    expect(await run(({ files }) => files.require("B.SECRET", Level.kill))).toMatchObject({
      level: 0,
    });
  });

  test("that are left open are written when the DOS waits for a key", async () => {
    const { run, filesOf } = await atPrompt();
    filesOf("TRS80").put("A", pattern(600), { binary: true });
    await run(function* ({ files }) {
      const file = yield* files.open("A");
      yield* file.take();
      yield* file.put(pattern(344, 1));
    });
    expect([...filesOf("TRS80").get("A")]).toEqual([...pattern(256), ...pattern(344, 1)]);
  });
});

describe("drives", () => {
  test("an open file never follows its drive to another segment", async () => {
    const { system, run, filesOf } = await atPrompt();
    system.createSegment({ name: "OTHER", kind: "multidos", sectors: 1024, access: "open" });
    const file = await run(({ files }) => files.create("A:1"));
    expect(await run(({ drives }) => drives.assign("1=OTHER"))).toContainEqual(
      expect.stringMatching(/^:1 OTHER/),
    );
    expect(await run(() => file.write(0, pattern(9)))).toBe(8);
    expect(await run(({ files }) => files.write("B:1", pattern(9)))).toMatchObject({ drive: 1 });
    expect(filesOf("OTHER").list()).toMatchObject([{ name: "B" }]);
  });

  test("a floppy is seen when it is mounted, and when its protection comes off", async () => {
    const { system, run } = await atPrompt();
    const save = () => run(({ files }) => files.write("A:2", pattern(9)));
    await run(({ drives }) => drives.assign("2=FLOPPY1"));
    expect(await save()).toBe(8);
    mountFloppy(system.master.state, 1, { kind: "multidos", writeProtected: true });
    expect(await save()).toBe(15);
    protectFloppy(system.master.state, 1, false);
    expect(await save()).toMatchObject({ drive: 2 });
  });

  test("a MEMDISK is in the memory that it takes from TOPMEM", async () => {
    const { memory, run } = await atPrompt();
    expect(await run(({ drives }) => drives.addMemoryDisk(30))).toBe(35);
    expect(await run(({ drives }) => drives.addMemoryDisk(8))).toBe(2);
    await run(({ files }) => files.write("A:2", pattern(9000)));
    expect(await run(({ files }) => files.read("A"))).toEqual(pattern(9000));
    expect(await run(({ files }) => files.write("B:2", pattern(9000)))).toBe(27);
    expect(memory.readWord(0x4411)).toBe(0xbfff);
    expect(Buffer.from(memory.read(0xc000, 0x4000)).includes(pattern(512))).toBe(true);
    const listing = await run(function* ({ drives }) {
      drives.removeMemoryDisk();
      return (yield* drives.openAll()).map(({ drive }) => drive);
    });
    expect([listing, memory.readWord(0x4411)]).toEqual([[0, 1, 7], 0xffff]);
  });
});
