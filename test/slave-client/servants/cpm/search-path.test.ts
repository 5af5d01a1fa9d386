import { expect, test } from "vitest";
import { changeSegment } from "#server/master/segments/changing";
import { Call } from "#slave-client/servants/cpm/bdos/calls";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { attachRaw, sectorOf, segmentNamed } from "../../../support/raw-slave.ts";
import { accountOf, openTerminal, startSystem } from "../../../support/test-system.ts";
import { CALLER, callerAt, diskOf, DMA, FCB, software } from "./cpm-terminal.ts";

const saying = (text: string) => ` ld de, text\n ld c, 9\n jp 5\ntext: db "${text}$"`;

async function withLibrary(files) {
  const system = startSystem({ turnkey: "BOOTCPM,5" });
  system.createSegment({ name: "TOOLS", kind: "cpm", sectors: 2048, access: "library" });
  const library = diskOf(system, "TOOLS");
  library.put(files);
  const terminal = await openTerminal(system, "alice");
  return { system, library, terminal, home: diskOf(system, "ALICE-C"), shared: diskOf(system) };
}

test("a command comes from one's own drive, the built-in ones, a library or the shared disk, in that order", async () => {
  const { terminal, library, home, shared } = await withLibrary({ "DUMP.COM": saying("library") });
  expect(await terminal.type("HI")).toContain("HI?");
  for (const [disk, place] of [
    [shared, "shared"],
    [library, "library"],
    [home, "home"],
  ]) {
    disk.put({ "HI.COM": saying(place) });
    expect(await terminal.type("HI")).toContain(place);
  }
  expect(await terminal.type("DUMP HI.COM")).toContain("0000 11");
  expect(await terminal.type("B:HI")).toContain("shared");
  expect(await terminal.type("USER 3\rHI")).toContain("library");
});

test("the path serves only reading", async () => {
  const { terminal, library, home } = await withLibrary({ "READ.ME": "from the shelf\n" });
  expect(await terminal.type("TYPE READ.ME")).toContain("from the shelf");
  expect(await terminal.type("TYPE A:READ.ME")).toContain("A:READ.ME?");
  for (const command of ["DIR", "ERA READ.ME", "REN X.ME=READ.ME"]) {
    expect(await terminal.type(command)).toContain("NO FILE");
  }
  expect([library.names(), home.names()]).toEqual([["READ.ME"], []]);
});

test("a write to a borrowed file goes to a copy on the program's own drive", async () => {
  const scores = pattern(200 * 128);
  const { terminal, library, home } = await withLibrary({
    "CALLER.COM": CALLER,
    "TOP.DAT": scores,
  });
  const { bdos, name, memory } = await callerAt(terminal);
  await bdos(Call.open, name("TOP.DAT"));
  await bdos(Call.readSequential, FCB);
  memory.fill(DMA, 128, 7);
  const { a, shown } = await bdos(Call.writeSequential, FCB);
  expect([a, (await bdos(Call.close, FCB)).a]).toEqual([0, 0]);
  expect(shown).toContain("Yours is saved on A:");
  expect(library.bytes("TOP.DAT").equals(scores)).toBe(true);
  expect(home.bytes("TOP.DAT").equals(Buffer.from(scores).fill(7, 128, 256))).toBe(true);
});

test("a program finds its files on the drive that it came from", async () => {
  const { system, terminal } = await withLibrary({ "PART.OVR": pattern(128, 1) });
  system.createSegment({ name: "OWN", kind: "cpm", sectors: 256, access: "open" });
  diskOf(system, "OWN").put({ "CALLER.COM": CALLER, "PART.OVR": pattern(128, 2) });
  await terminal.type("ASSIGN C=OWN");
  const { bdos, name, memory } = await callerAt(terminal, "C:CALLER");
  for (const drive of [0, 1]) {
    expect((await bdos(Call.open, name("PART.OVR", drive))).a).toBe(0);
    await bdos(Call.readSequential, FCB);
    expect(Buffer.from(memory.read(DMA, 128))).toEqual(pattern(128, 2));
  }
  expect((await bdos(Call.open, name("PART.OVR", 2))).a).toBe(0xff);
});

test("a library can grow under a program that reads from it", async () => {
  const data = pattern(600 * 128);
  const { system, terminal } = await withLibrary({ "CALLER.COM": CALLER, "BIG.DAT": data });
  const { bdos, name, memory } = await callerAt(terminal);
  await bdos(Call.open, name("BIG.DAT"));
  await bdos(Call.readSequential, FCB);
  changeSegment(system.master, "TOOLS", { sectors: 16384 });
  memory.write(FCB + 33, [0x00, 0x02, 0]);
  expect((await bdos(Call.readRandom, FCB)).a).toBe(0);
  expect(Buffer.from(memory.read(DMA, 128))).toEqual(data.subarray(512 * 128, 513 * 128));
});

test("only an operator writes to a library, by any way", async () => {
  const { system, terminal, library } = await withLibrary({ "A.TXT": "a\n" });
  expect(await terminal.type("ASSIGN C=TOOLS")).toMatch(/C: TOOLS +1024K +read only/);
  expect(await terminal.type("ERA C:A.TXT")).toContain("Bdos Err On C: R/O");
  const files = system.files(accountOf(system, "alice"), "TOOLS");
  expect(() => files.delete("A.TXT")).toThrow("Only an operator may write to TOOLS.");
  const raw = await attachRaw(system, "bob");
  await raw.assign(segmentNamed(system, "TOOLS"));
  expect(await raw.write(1, 0, sectorOf(0xe5))).toBe(6);
  expect(await raw.assign({ ...segmentNamed(system, "TOOLS"), lock: 1 })).toBe(3);
  expect(library.names()).toEqual(["A.TXT"]);

  const operator = await openTerminal(system);
  await operator.type("ASSIGN C=TOOLS\rERA C:A.TXT");
  expect(library.names()).toEqual([]);
});

const filesOf = (folder: string, names: string[], repository = "skx/cpm-dist") =>
  Object.fromEntries(names.map((name) => [name, software(repository, `${folder}/${name}`)]));
const ZORK = filesOf("G", ["ZORK1.COM", "ZORK1.DAT"]);
const TOOLS = {
  ...filesOf("E", ["WS.COM", "WSMSGS.OVR", "WSOVLY1.OVR"]),
  ...filesOf("P", ["TURBO.COM", "TURBO.MSG", "TURBO.OVR"]),
  ...filesOf("m80", ["M80.COM", "L80.COM"], "davidly/cpm_compilers"),
};
const lacks = (files) => Object.values(files).includes(undefined);

test.skipIf(lacks(ZORK))(
  "Zork runs from a library, and saves to the player's own disk",
  async () => {
    const { terminal, library, home } = await withLibrary(ZORK);
    await terminal.type("ZORK1\ropen mailbox\rtake leaflet\rsave\r\r\rdrop leaflet\rrestore\r\r");
    expect(await terminal.type("inventory")).toMatch(/carrying:\s+A leaflet/);
    expect([library.names().length, home.names()]).toEqual([2, ["ZORK1.SAV"]]);
  },
);

test.skipIf(lacks(TOOLS))(
  "six people edit and compile on B: at once, and run each other's programs",
  async () => {
    const { system, shared } = await withLibrary({});
    shared.put(TOOLS);
    const names = ["ANN", "BEN", "CAT", "DAN", "EVE", "FAY"];
    const terminals = await Promise.all(names.map((name) => openTerminal(system, name)));
    await Promise.all(
      terminals.map(async (terminal, index) => {
        const name = names[index];
        const isPascal = index % 2 === 0;
        const source = isPascal
          ? [`begin writeln('by ${name}') end.`]
          : [" .Z80", " LD DE,TEXT", " LD C,9", " JP 5", `TEXT: DB 'by ${name}$'`, " END"];
        const build = isPascal
          ? ["TURBO", "Y", "OCQ", `C${name}`, "Q"]
          : [`M80 =${name}`, `L80 ${name},${name}/N/E`];
        await terminal.type(`B:\rWS\rN${name}.${isPascal ? "PAS" : "MAC"}`);
        await terminal.type(source.join("\r"));
        await terminal.type(["\x0bX", ...build].join("\r"));
      }),
    );
    for (const terminal of terminals) {
      const shown = await terminal.type(["A:", ...names].join("\r"));
      expect(shown.match(/by \w+/g)).toEqual(names.map((name) => `by ${name}`));
    }
  },
);

test.skipIf(lacks(TOOLS))("B:WS from A: finds its overlays, and saves on A:", async () => {
  const { terminal, shared, home } = await withLibrary({});
  shared.put({ ...TOOLS, "THEIRS.TXT": "old words\n" });
  await terminal.type("B:WS MINE.TXT\rnew words\r\x0bX");
  await terminal.type("B:WS THEIRS.TXT\rmore\r\x0bX");
  expect(home.text("MINE.TXT")).toContain("new words");
  expect(home.text("THEIRS.TXT")).toMatch(/more\s+old words/);
  expect(shared.text("THEIRS.TXT")).toBe("old words\n");
});
