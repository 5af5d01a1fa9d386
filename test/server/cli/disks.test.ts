// The disk commands, run in this process against a real master, and the routes beneath them.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { unpack } from "#disk-store/formats/archives/index";
import { RefusedError } from "#disk-store/formats/errors";
import { writeImage } from "#disk-store/formats/images/index";
import { FolderDrive } from "#server/cli/run/folder-drive";
import { plainLayout } from "#server/cli/run/folder-layout";
import { crunched, lbr, padded, zip } from "../../disk-store/formats/archives/archives.ts";
import { hex, pattern, segmentOf } from "../../disk-store/formats/images/disks.ts";
import { command } from "../../support/command-line.ts";
import { attachRaw, sectorOf, segmentNamed } from "../../support/raw-slave.ts";
import { startTestMaster, temporaryFolder } from "../../support/running-master.ts";

async function setUp() {
  const master = await startTestMaster();
  const folder = temporaryFolder();
  const mdzos = (...words) => command(master.dataFolder, ...words);
  const path = (name) => join(folder, name);
  return {
    master,
    mdzos,
    path,
    save(name, data) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), data);
      return path(name);
    },
    json: async (...words) => JSON.parse((await mdzos(...words, "--json")).stdout),
    names: (segment) =>
      master.system
        .files(master.system.operator, segment)
        .list()
        .map(({ name, user = 0 }) => `${user}:${name}`)
        .sort(),
  };
}

const text = (words: string) => new Uint8Array(Buffer.from(words));
const image = (choice = {}) =>
  writeImage(segmentOf("cpm", { "2:A.COM": pattern(256) }), "cpm", choice).bytes;

test("an image comes in whatever it is called, and goes out in another format", async () => {
  const { mdzos, save, path, json, names } = await setUp();
  expect(
    await json("import", save("disk.txt", image({ format: "kpii" })), "--name", "one"),
  ).toMatchObject({ name: "ONE", format: "kpii", files: 1, sectors: 1024 });
  expect((await mdzos("export", "ONE", path("out.IMD"))).stdout).toContain("kpii in imd");
  const diskdefs = save(
    "diskdefs",
    Buffer.from(
      "\ufeffdiskdef mine\r\nseclen 256\r\ntracks 40\r\nsectrk 16\r\nblocksize 1024\r\nmaxdir 32\r\nboottrk 1\r\nend",
      "utf16le",
    ),
  );
  await mdzos("import", path("out.IMD"), "--name", "TWO", "--size", "1M");
  await mdzos("export", "TWO", path("mine.img"), "--diskdefs", diskdefs);
  await mdzos(
    "import",
    path("mine.img"),
    "--name",
    "THREE",
    "--diskdefs",
    diskdefs,
    "--format",
    "mine",
  );
  expect(names("THREE")).toEqual(["2:A.COM"]);

  const before = await json("segment", "list");
  expect(
    await mdzos("import", save("cut", image().subarray(0, 9001)), "--name", "BAD"),
  ).toMatchObject({ code: 1, stderr: expect.stringContaining("truncated") });
  expect((await mdzos("export", "ONE", path("no"), "--format", "nothing")).stderr).toContain(
    "There is no format nothing",
  );
  expect([await json("segment", "list"), existsSync(path("no"))]).toEqual([before, false]);
});

test("a MULTIDOS segment takes files, grows, and leaves and returns as a TRS-80 disk", async () => {
  const { mdzos, json, save, path, names } = await setUp();
  await mdzos("segment", "create", "MINE", "--kind", "multidos", "--size", "64K");
  await mdzos("put", "MINE", save("note.txt", "Hello\n"), save("game.cmd", pattern(999)));
  await mdzos("segment", "grow", "MINE", "--size", "1M");
  for (const [name, format, ...flags] of [
    ["A.JV1", "jv1"],
    ["B.dmk", "dmk"],
    ["C.dsk", "jv3"],
    ["D.jv3", "dmk", "--format", "dmk-sd"],
  ]) {
    await mdzos("export", "MINE", path(name), ...flags);
    const imported = await json("import", path(name), "--name", name[0]);
    expect(imported).toMatchObject({ kind: "multidos", format, files: 2, warnings: [] });
  }
  await mdzos("floppy", "mount", "1", path("B.dmk"));
  await mdzos("get", "FLOPPY1", "note/txt", "--out", path("raw"));
  await mdzos("rm", "FLOPPY1", "GAME/CMD");
  expect([readFileSync(path("raw"), "latin1"), names("FLOPPY1").length]).toEqual(["Hello\r", 1]);
  expect((await mdzos("export", "CPM", path("E.dmk"))).stderr).toContain("for multidos segments");
  expect((await mdzos("check")).code).toBe(0);
});

test("segments, snapshots and floppies are managed from the command line", async () => {
  const { master, mdzos, save, json, names } = await setUp();
  master.invite("alice");
  const steps = [
    ["import", save("disk", image()), "--name", "A"],
    ["snapshot", "create", "A", "--label", "first"],
    ["segment", "rename", "A", "B"],
    ["segment", "grow", "B", "--size", "1M"],
    ["segment", "access", "B", "private", "--owner", "alice"],
    ["rm", "B", "a.com", "--user", "2"],
    ["snapshot", "restore", "1", "--file", "A.COM", "--user", "2"],
    ["segment", "check", "B"],
    ["snapshot", "restore", "1", "--as", "C"],
    ["snapshot", "restore", "1"],
    ["segment", "delete", "C"],
    ["snapshot", "delete", "2"],
    ["floppy", "mount", "1", save("disk", image())],
    ["floppy", "mount", "3", "--kind", "microdoz"],
    ["floppy", "protect", "1"],
    ["floppy", "eject", "3"],
    ["snapshot", "list"],
    ["drives"],
  ];
  for (const step of steps) {
    expect([step, await mdzos(...step)]).toMatchObject([step, { code: 0, stderr: "" }]);
  }
  expect([names("B"), names("FLOPPY1")]).toEqual([["2:A.COM"], ["2:A.COM"]]);
  expect((await json("snapshot", "list", "b"))[0]).toMatchObject({
    id: 1,
    segment: "B",
    cause: "manual",
    label: "first",
  });
  expect(await json("snapshot", "ls", "1")).toMatchObject([{ name: "A.COM", user: 2 }]);
  const [first, , third, , fifth] = await json("drives");
  expect([first, third]).toMatchObject([{ writeProtected: true, sectors: 1232 }, { sectors: 0 }]);
  expect(fifth.segments.at(-1)).toMatchObject({
    name: "B",
    sectors: 2048,
    access: "private",
    owner: "alice",
  });
  expect(fifth.segments.reduce((sum, { sectors }) => sum + sectors, fifth.freeSectors)).toBe(
    fifth.sectors,
  );
});

test("users reach the files and snapshots of their own segments only", async () => {
  const { master, mdzos, save } = await setUp();
  const tokens = ["alice", "bob"].map((name) => master.invite(name).token);
  await mdzos(
    "import",
    save("disk", image()),
    "--name",
    "A",
    "--access",
    "private",
    "--owner",
    "alice",
  );
  await mdzos("snapshot", "create", "A");
  const expected = {
    "GET segments/A": [200, 403],
    "GET segments/A/zip": [200, 403],
    "GET segments/A/image": [200, 403],
    "DELETE segments/A/files/A.COM?user=2": [204, 403],
    "DELETE segments/SYSTEM/files/SLVTKEY": [403, 403],
    "POST segments/SYSTEM/zip": [403, 403],
    "GET snapshots/1/files/A.COM?user=2": [200, 404],
    "POST snapshots/1/files/A.COM/restore?user=2": [200, 404],
    "POST snapshots/1/restore": [403, 403],
    "DELETE segments/A": [403, 403],
    "POST images?name=X": [403, 403],
    "POST drives/1/floppy/image": [403, 403],
    "GET backup": [403, 403],
  };
  for (const [request, statuses] of Object.entries(expected)) {
    const [method, route] = request.split(" ");
    const answers = await Promise.all(
      tokens.map((token) =>
        master.app.inject({
          method,
          url: `/systems/main/api/${route}`,
          headers: { authorization: `Bearer ${token}` },
        }),
      ),
    );
    expect([request, answers.map((answer) => answer.statusCode)]).toEqual([request, statuses]);
  }
});

test("a disk leaves as it came, under any name, and the name's next bearer starts afresh", async () => {
  const { mdzos, save, path } = await setUp();
  const image = writeImage(segmentOf("cpm", { "A.DAT": pattern(4096) }), "cpm", {
    format: "kpii",
  }).bytes;
  image.set(pattern(5120));
  const archive = save("disks.zip", zipSync({ "one.img": image, "two.img": image }));
  await mdzos("import", archive, "--name", "OLD", "--member", "two.img");
  await mdzos("floppy", "mount", "3", archive, "--member", "one.img");
  await mdzos("segment", "rename", "OLD", "NEW");
  for (const segment of ["NEW", "FLOPPY3"]) {
    expect((await mdzos("export", segment, path("out.img"))).stdout).toContain("(kpii)");
    expect(hex(readFileSync(path("out.img")))).toBe(hex(image));
  }
  expect((await mdzos("export", "NEW", path("out.td0"))).stdout).toContain("(kpii in td0)");
  await mdzos("segment", "delete", "NEW");
  await mdzos("segment", "create", "NEW", "--kind", "cpm", "--size", "64K");
  expect((await mdzos("export", "NEW", path("out.img"))).stdout).toContain("(ibm-3740)");
});

describe("many files", () => {
  const FILES = {
    "games/long name one.txt": text("one\n"),
    "games/long name two.txt": text("two\n"),
    "USER3/b.com": pattern(128),
    "__MACOSX/games/._x": text("litter"),
    ".DS_Store": text("litter"),
  };

  test.each(["a folder", "an archive"])(
    "in %s: none replaces another, and user areas are kept",
    async (source) => {
      const { mdzos, save, path, names } = await setUp();
      Object.entries(FILES).forEach(([name, data]) => save(`in/${name}`, data));
      const given = source === "a folder" ? path("in") : save("download", zipSync(FILES));
      expect(await mdzos("put", "CPM", given, "--replace")).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(
          /^[^\n]*two.txt: LONGNAME.TXT exists already: .*one.txt has taken that name.\n$/,
        ),
      });
      expect(names("CPM").filter((name) => /LONG|B.COM|X|DS_/.test(name))).toEqual([
        "0:LONGNAME.TXT",
        "3:B.COM",
      ]);
      expect((await mdzos("put", "CPM", given)).stderr).toContain(
        "B.COM exists already. Use --replace",
      );
      await mdzos("zip", "CPM", path("out.zip"));
      const out = unzipSync(readFileSync(path("out.zip")));
      expect([
        hex(out["USER3/B.COM"]),
        Buffer.from(out["LONGNAME.TXT"]).toString("latin1", 0, 6),
      ]).toEqual([hex(pattern(128)), "one\r\n\x1a"]);
    },
  );

  const good = zipSync({ "a.dat": pattern(5000), "b.dat": pattern(5000, 2) }, { level: 0 });
  const changed = (archive, edit) => {
    const copy = Buffer.from(archive);
    edit(copy, copy.lastIndexOf("PK\x01\x02"));
    return copy;
  };
  const bomb = zipSync({ "a.dat": pattern(1), "b.dat": new Uint8Array(2_000_000) });

  test("a bad archive changes nothing", async () => {
    const { mdzos, save, names } = await setUp();
    await mdzos("segment", "create", "SMALL", "--kind", "cpm", "--size", "64K");
    const cases = [
      [good.subarray(0, 7000), "not a whole, sound ZIP"],
      [changed(bomb, (bytes, last) => bytes.writeUInt32LE(4e9, last + 24)), "unpacks to 3815 MB"],
      [zipSync({ "../a.dat": pattern(1) }), "invalid relative path"],
      [
        zipSync(Object.fromEntries(Array.from({ length: 4097 }, (_, n) => [`f${n}`, pattern(0)])), {
          level: 0,
        }),
        "4097 entries",
      ],
      [bomb, "does not fit, so nothing was copied"],
    ];
    for (const [archive, message] of cases) {
      expect(await mdzos("put", "SMALL", save("a.zip", archive))).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(message),
      });
    }
    expect(names("SMALL")).toEqual([]);
  });

  test.each([
    [changed(good, (bytes) => bytes[9000]++), "b.dat fails its checksum"],
    [changed(bomb, (bytes, last) => bytes.writeUInt32LE(10, last + 24)), "too many bytes"],
    [changed(bomb, (bytes, last) => (bytes[last + 8] |= 1)), "is encrypted"],
    [changed(bomb, (bytes, last) => (bytes[last + 10] = 14)), "by method 14"],
  ])("a bad member is left out, and the rest go in (%#)", async (archive, message) => {
    const { mdzos, save, names } = await setUp();
    expect(await mdzos("put", "CPM", save("a.zip", archive))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
    expect(names("CPM").filter((name) => name.endsWith(".DAT"))).toEqual(["0:A.DAT"]);
  });

  test("--unpack opens archives within archives, and without it put only hints", async () => {
    const { master, mdzos, save, path, names } = await setUp();
    const notes = Buffer.from("A box: \xc4\xc4\xbf\nand no end", "latin1");
    const library = lbr({ "NOTES.TZT": crunched("NOTES.TXT", notes), "RUN.COM": pattern(256) });
    const mine = () => names("CPM").filter((name) => /NOTES|RUN|GAME/.test(name));
    for (const given of [
      save("in/USER2/game.lbr", library),
      save("a.zip", zip({ "GAME2.LBR": library })),
    ]) {
      expect(await mdzos("put", "CPM", given)).toMatchObject({
        code: 0,
        stderr: expect.stringMatching(/GAME2?.LBR is still packed. With --unpack/),
      });
    }
    expect(mine()).toEqual(["0:GAME.LBR", "0:GAME2.LBR"]);
    expect(await mdzos("put", "CPM", path("a.zip"), "--unpack")).toMatchObject({
      code: 0,
      stderr: "",
    });
    expect((await mdzos("put", "CPM", path("in"), "--unpack")).stdout).toContain(
      "game.lbr/RUN.COM -> RUN.COM",
    );
    expect(mine().slice(2)).toEqual(["0:NOTES.TXT", "0:RUN.COM", "2:NOTES.TXT", "2:RUN.COM"]);
    expect(hex(master.system.files(master.system.operator, "CPM").get("NOTES.TXT"))).toBe(
      hex(padded(notes)),
    );
  });

  test("a damaged archive is refused, or gives none but its own contents", async () => {
    const contents = [pattern(300), pattern(400, 2)];
    const archive = zipSync({ a: contents[0], b: contents[1] });
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.nat(archive.length - 1), fc.nat(255)), { maxLength: 3 }),
        async (edits) => {
          const damaged = changed(archive, (bytes) =>
            edits.forEach(([at, value]) => (bytes[at] = value)),
          );
          const opening = async () => unpack("a.zip", damaged, { nested: false }).files;
          const result = await opening().catch((error) => error);
          return (
            result instanceof RefusedError ||
            result.every(({ data }) => contents.map(hex).includes(hex(data)))
          );
        },
      ),
      { numRuns: 300 },
    );
  });
});

test("a baZic program comes out as text, from get --text, a ZIP and a lent folder", async () => {
  const { master, mdzos, save, path } = await setUp();
  const listing = '10 PRINT "HI"\n20 GOTO 10\n';
  await mdzos("put", "SHARED", save("hi.bas", listing));
  await mdzos("get", "SHARED", "HI", "--text", "--out", path("text"));
  await mdzos("get", "SHARED", "HI", "--out", path("tokens"));
  await mdzos("zip", "SHARED", path("out.zip"));
  const layout = plainLayout(path("back"), false);
  new FolderDrive(layout, master.system.files(master.system.operator, "SHARED")).copyBack();
  const zipped = Buffer.from(unzipSync(readFileSync(path("out.zip")))["HI.bas"]);
  expect(
    [readFileSync(path("text")), readFileSync(path("back/HI.bas")), zipped].map(String),
  ).toEqual([listing, listing, listing]);
  expect(readFileSync(path("tokens"), "latin1")).not.toContain("PRINT");
});

describe("backup, restore and check", () => {
  test("a backup taken while a slave writes restores to a clean system", async () => {
    const { master, mdzos, save, path } = await setUp();
    await mdzos("put", "CPM", save("a.dat", pattern(1_024_000)));
    const slave = await attachRaw(master.system);
    await slave.assign(segmentNamed(master.system, "SHARED"));
    let result;
    void mdzos("backup", path("backup")).then((ended) => (result = ended));
    for (let count = 0; !result; count++) {
      await slave.write(1, 100, sectorOf(count));
    }
    expect([result.code, (await mdzos("check")).code]).toEqual([0, 0]);
    expect((await mdzos("restore", path("backup"))).stderr).toContain("Stop it first");

    expect((await command(path("new"), "restore", path("backup"))).code).toBe(0);
    expect(await command(path("new"), "check")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("Clean"),
    });
    const { system } = await startTestMaster({ dataFolder: path("new") });
    expect(hex(system.files(system.operator, "CPM").get("A.DAT"))).toBe(hex(pattern(1_024_000)));
  });

  test("a folder as a killed master leaves it is checked and backed up, and damage is found", async () => {
    const { master, path } = await setUp();
    cpSync(master.dataFolder, path("killed"), { recursive: true });
    expect((await command(path("killed"), "check")).code).toBe(0);
    expect((await command(path("killed"), "backup", path("backup"))).code).toBe(0);
    new Sqlite(path("killed/main.sqlite"))
      .exec(`UPDATE sectors SET checksum = 0 WHERE place = ${5 * 65536 + 2048}`)
      .close();
    expect(await command(path("killed"), "check")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("SYSTEM1: Damaged sectors"),
    });
    expect((await command(path("killed"), "restore", path("backup"))).stdout).toContain(
      "is kept as",
    );
    expect((await command(path("killed"), "check")).code).toBe(0);
    expect([(await command(path("none"), "check")).stderr, existsSync(path("none"))]).toEqual([
      expect.stringContaining("no system in"),
      false,
    ]);
  });

  test("a bad backup replaces nothing", async () => {
    const { master, mdzos, save, path } = await setUp();
    await mdzos("backup", path("backup"));
    await master.close();
    const before = readFileSync(join(master.dataFolder, "main.sqlite"));
    for (const bad of [
      "",
      "not a database, only some words",
      readFileSync(path("backup")).subarray(0, 40_960),
    ]) {
      expect(await mdzos("restore", save("bad", bad))).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(path("bad")),
      });
    }
    expect(readFileSync(join(master.dataFolder, "main.sqlite")).equals(before)).toBe(true);
  });
});

test("undelete lists what was lost, brings it back, and replaces only when told to", async () => {
  const { mdzos, save, json, names } = await setUp();
  await mdzos("put", "CPM", save("a.txt", "first"), save("b.txt", "other"));
  await mdzos("put", "CPM", save("a.txt", "second"), "--replace");
  await mdzos("rm", "CPM", "B.TXT");
  expect((await mdzos("undelete", "CPM")).stdout).toMatch(
    /2 +B.TXT .* erased by operator\n +1 +A.TXT/,
  );
  expect(await mdzos("undelete", "CPM", "*.txt")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(
      "Brought back B.TXT.\nLeft, since they are on the disk: A.TXT.",
    ),
  });
  expect(names("CPM")).toEqual(["0:A.TXT", "0:B.TXT"]);
  expect((await mdzos("undelete", "CPM", "A.TXT")).code).toBe(1);
  expect(await json("undelete", "CPM", "--id", "1", "--replace")).toEqual([
    { version: 1, name: "A.TXT", user: 0, outcome: "replaced" },
  ]);
  expect(await json("undelete", "CPM", "A.*", "--list")).toMatchObject([
    { version: 3 },
    { version: 1 },
  ]);
  expect((await mdzos("undelete", "CPM", "C.*")).stderr).toContain("CPM has nothing like C.*");
});

test("get and rm take wild cards", async () => {
  const { master, mdzos, path } = await setUp();
  const files = master.system.files(master.system.operator, "CPM");
  for (const name of ["A.TXT", "B.TXT", "C.COM"]) {
    files.put(name, Buffer.from("x\n"), { replace: false });
  }
  files.put("D.TXT", Buffer.from("x\n"), { replace: false, user: 1 });
  await mdzos("get", "CPM", "*.txt", "--out", path(""));
  expect(readdirSync(path(""))).toEqual(["A.TXT", "B.TXT"]);
  await mdzos("rm", "CPM", "?.TXT");
  expect(files.list().map(({ name }) => name)).toEqual(["C.COM", "D.TXT"]);
});
