import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DiskError } from "#disk-store/formats/errors";
import { checkDirectory, Level, passwordHash } from "#disk-store/formats/multidos/index";
import { DiskCode } from "#protocol";
import { changeSegment } from "#server/master/segments/changing";
import { SharedVolume } from "#slave-client/executive/shared-volume";
import { startMultidosSystem } from "#test/support/multidos";
import { runNow } from "#task";
import { printedTexts } from "#test/support/printing";
import { BREAK, keyFor, openDesk } from "./desk.ts";

const OLD = { year: 1984, month: 11, day: 26 };
const NEW = { year: 1985, month: 2, day: 17 };
const kilobytes = (count: number) => new Uint8Array(count * 1024).fill(count);
const CLEAR = "\x0c";

describe("COPY", () => {
  test.each([
    ["CHARGES/TXT:1 to :0", 0, "CHARGES/TXT"],
    [":1 CHARGES/TXT to MURK/ABC", 1, "MURK/ABC"],
    ["CHARGES/TXT:1 to MURK/ABC:1", 1, "MURK/ABC"],
    ["$CHARGES/TXT:1 to :0", 0, "CHARGES/TXT"],
    [":1 $CHARGES/TXT to SHOWME/CIM", 1, "SHOWME/CIM"],
    ["$ CHARGES/TXT:1 0", 0, "CHARGES/TXT"],
    ["charges/txt other", 0, "OTHER"],
  ])("%s", async (tail, drive, name) => {
    const { say, save, text, directory } = await openDesk();
    save(1, "CHARGES/TXT", "Due", { date: OLD, recordLength: 3 });
    await say(`COPY ${tail}`);
    expect(text(drive, name)).toBe("Due");
    expect(directory(drive).find(name)).toMatchObject({ date: OLD, recordLength: 3 });
  });

  test.each(["#BOOK/BAS:1 to BOOK/BAS:1", ":1 #BOOK/BAS", ":1 $ #BOOK/BAS"])(
    "%s gives today's date",
    async (tail) => {
      const { say, save, directory } = await openDesk();
      save(1, "BOOK/BAS", "10", { date: OLD });
      await say("DATE 02/17/85", `COPY ${tail}`);
      expect(directory(1).find("BOOK/BAS")?.date).toEqual(NEW);
    },
  );

  test("heeds passwords, and a full disk keeps the old file", async () => {
    const { say, save, text, directory } = await openDesk();
    const locked = { level: Level.exec, updateHash: passwordHash("KEY") };
    save(0, "SHUT", "secret", locked);
    save(0, "BIG", kilobytes(600));
    save(1, "BIG", "old");
    expect(await say("COPY SHUT 1")).toContain("Access attempted to protected file.");
    await say("COPY SHUT.KEY 1");
    expect(directory(1).find("SHUT")).toMatchObject(locked);
    expect(await say("COPY BIG:1 SHUT:0")).toContain("Access attempted to protected file.");
    expect(await say("COPY BIG:0 1")).toContain("Disk space full.");
    expect(await say("COPY BIG:1 1")).toContain("onto itself");
    expect([text(1, "BIG"), text(0, "SHUT")]).toEqual(["old", "secret"]);
  });
});

describe("FORMAT", () => {
  test("asks for the label, and again after a bad answer", async () => {
    const { say, save, directory, names } = await openDesk();
    save(1, "GONE", "x");
    const shown = await say("FORMAT", "9", "1", "GAMES", "13/01/84", "12/01/84", "SESAME", "");
    expect(shown).toMatch(/The disk name is TRS80, dated .*Re-format.*Completed/s);
    expect(names(1)).toEqual([]);
    const label = { name: "GAMES", date: "12/01/84", masterHash: passwordHash("SESAME") };
    expect(directory(1).label).toMatchObject(label);
    expect(await say("FORMAT :1 A!-OTHER", "", "")).toContain("Completed.");
    expect(directory(1).label.name).toBe("OTHER");
  });

  test.each(["N", "Q", BREAK])("loses nothing at %j, and drops the line's rest", async (answer) => {
    const { say, save, names } = await openDesk();
    save(1, "KEPT", "x");
    expect(await say("FORMAT 1,KILL KEPT", "", "", "", answer)).toMatch(/Stopped.\s+MULTIDOS\s+$/);
    expect(names(1)).toEqual(["KEPT"]);
  });
});

test("nothing writes to a protected disk, or to a library", async () => {
  const alice = await openDesk();
  alice.save(1, "KEPT", "x");
  const other = startMultidosSystem();
  other.files(other.operator, "TRS80").put("KEPT", Buffer.from("x"), { binary: true });
  changeSegment(other.master, "TRS80", { access: "library" });
  const bob = await openDesk("3", other, "bob");
  await alice.say("CONFIG :1 (WP)");
  for (const { say, terminal } of [alice, bob]) {
    for (const lines of [
      ["FORMAT 1 A"],
      ["BACKUP A 0 1"],
      ["CDIR 1"],
      ["COPY KEPT:1 MORE:1"],
      ["VFU", "P", "T", "N", "N", "1", CLEAR],
      ["VFU", "M", "A", "T", "N", "N", "1", "0", CLEAR],
      ["ZAP", "T", "1", BREAK],
      ["ZAP", "F", "KEPT", "", "M41", "", BREAK, BREAK, BREAK, BREAK, BREAK],
    ]) {
      await terminal.press(BREAK);
      expect(await say(...lines), lines.join()).toContain("Write protected media.");
    }
  }
  for (const { names, text } of [alice, bob]) {
    expect([names(1), text(1, "KEPT")]).toEqual([["KEPT"], "x"]);
  }
});

describe("BACKUP", () => {
  test.each([
    [["BACKUP", "0", ":1", ""]],
    [["BACKUP :0 to :1", "Y"]],
    [["BACKUP 0", "1", "Y"]],
    [["BACKUP to 1", "0", "Y"]],
    [["BACKUP A 0 1"]],
  ])("%j copies to a smaller disk", async (lines) => {
    const { say, save, names, directory, text } = await openDesk();
    const marks = { isInvisible: true, date: OLD, accessHash: passwordHash("KEY") };
    save(0, "ONE", "first", marks);
    save(0, "TWO", kilobytes(100));
    save(1, "GONE", "x");
    expect(await say(...lines)).toContain("Completed.");
    expect(names(1)).toEqual(["ONE", "TWO"]);
    expect([text(1, "ONE"), text(1, "TWO")]).toEqual(["first", text(0, "TWO")]);
    expect(directory(1).find("ONE")).toMatchObject(marks);
    expect(directory(1).label).toEqual(directory(0).label);
  });

  test("changes nothing unless it is allowed to and the files fit", async () => {
    const { say, save, names } = await openDesk();
    save(0, "ONE", kilobytes(300));
    save(1, "KEPT", kilobytes(300));
    expect(await say("BACKUP 0 1", "N")).toContain("Insufficient tracks to copy all files!");
    expect(await say("BACKUP 0 1", "Q", "BACKUP 0 1", BREAK)).not.toContain("Completed");
    save(0, "TWO", kilobytes(300));
    expect(await say("BACKUP A 0 1")).toContain("Insufficient tracks to copy all files!");
    expect(await say("BACKUP A 1 1")).toContain("the same disk");
    expect(names(1)).toEqual(["KEPT"]);
    await say("BACKUP 1 0", "N");
    expect(names(0)).toEqual(["KEPT", "ONE", "TWO"]);
  });
});

describe("VFU", () => {
  test.each([
    ["A", ["ABSENT", "EARLIER", "LATER", "LONGER", "SAME"]],
    ["C", ["ABSENT"]],
    ["D", ["EARLIER", "LATER"]],
    ["E", ["EARLIER"]],
    ["O", ["EARLIER", "LATER", "LONGER", "SAME"]],
    ["S", ["LONGER"]],
  ])("moves under condition %s", async (condition, moved) => {
    const { say, save, names, text } = await openDesk();
    const all = ["ABSENT", "EARLIER", "LATER", "LONGER", "SAME"];
    all.forEach((name) => save(0, name, "new", { date: NEW }));
    save(1, "EARLIER", "old", { date: OLD });
    save(1, "LATER", "old", { date: { ...NEW, day: 18 } });
    save(1, "LONGER", "older", { date: NEW });
    save(1, "SAME", "old", { date: NEW });
    await say("VFU", "M", condition, "T", "N", "N", "0", "1", "", "");
    expect(names(1).filter((name) => text(1, name) === "new")).toEqual(moved);
    expect(names(0)).toEqual(all.filter((name) => !moved.includes(name)));
  });

  test("a move keeps what did not fit, and refuses one disk on two drives", async () => {
    const { say, save, names } = await openDesk();
    ["A", "B"].forEach((name) => save(0, name, kilobytes(300)));
    expect(await say("VFU", "M", "A", "T", "N", "N", "0", "1", "", "")).toContain("space full");
    await say(CLEAR, "CONFIG :2 (P=0)");
    expect(await say("VFU", "M", "A", "T", "N", "N", "0", "2")).toContain("the same disk");
    expect([names(0), names(1)]).toEqual([["B"], ["A"]]);
  });

  test("purges only what is marked and confirmed, over several pages", async () => {
    const { terminal, say, save, names, screen } = await openDesk();
    const all = Array.from({ length: 50 }, (_, index) => `F${index + 10}`);
    all.forEach((name) => save(0, name, ""));
    save(0, "UNSEEN", "", { isInvisible: true });
    save(0, "SHY", "", { isHiddenFromVfu: true });
    await say("VFU", "P", "T", "N", "N", "0", "", "A", "P", "T", "Y", "Y", "0", BREAK);
    expect(names(0)).toHaveLength(52);
    await terminal.press(`PSNN0YY${keyFor("shiftLeft")}Y\rR Y`);
    expect(screen()[1]).toMatch(/^ F10 +\+F11 + F12/);
    await terminal.press(`${keyFor("down").repeat(12)}${keyFor("left")}Y`);
    expect(screen().slice(0, 2)).toEqual([
      expect.stringContaining("Page 2 of 2"),
      expect.stringMatching(/\+F59$/),
    ]);
    await terminal.press("\r\r");
    expect(all.filter((name) => !names(0).includes(name))).toEqual(["F11", "F59"]);
    await terminal.press(`PTYN0${keyFor("left")}\r\r`);
    expect(names(0)).toEqual(["SHY", "UNSEEN"]);
  });

  test("prints a directory, and runs a program", async () => {
    const { say, save, saveProgram, memory, system } = await openDesk();
    saveProgram("RUN/CMD", "ld a,7 / ld (8000h),a / ret");
    await say("VFU", "H", "N", "N", "0", "BOX 4", "");
    await expect
      .poll(async () => (await printedTexts(system))[0])
      .toMatch(/^BOX 4 {2}ALICE-T.*\r\nRUN\/CMD/);
    expect(await say("E", "0", "Y")).toMatch(/MULTIDOS\s+$/);
    expect(memory.readByte(0x8000)).toBe(7);
    save(0, "SUM/BAS", "10 PRINT 6*7\r");
    expect(await say("VFU", "E", "0", "NY")).toContain(" 42 ");
  });
});

describe("ZAP", () => {
  test("changes memory at once, in hex and in text", async () => {
    const { terminal, memory, screen } = await openDesk();
    await terminal.press(`ZAP\rM9000HM3E4${keyFor("down")}@HI@FF`);
    expect(screen()[0]).toMatch(/^HEX9000 3E00/);
    expect([...memory.read(0x9011, 3)]).toEqual([0x48, 0x49, 0xff]);
    await terminal.press(`\r${keyFor("up")}${keyFor("shiftRight")}${keyFor("left")}`);
    expect(screen()[0]).toMatch(/^ {3}910F/);
  });

  test("writes a file's sector only at the second ENTER, whatever its password", async () => {
    const { terminal, say, save, text, directory } = await openDesk();
    const shut = { date: OLD, level: Level.none, accessHash: passwordHash("KEY") };
    save(1, "Mixed/DAT", "a".repeat(300), shut);
    expect(await say("ZAP", "F", "Mixed/DAT", "99")).toContain("(0 to 1/001H)");
    await terminal.press(`M@X${BREAK}M@Y\r${BREAK}`);
    expect(text(1, "Mixed/DAT")).toBe("a".repeat(300));
    await terminal.press("M@Z\r\r");
    expect(text(1, "Mixed/DAT")).toBe(`${"a".repeat(256)}Z${"a".repeat(43)}`);
    expect(directory(1).find("Mixed/DAT")).toMatchObject(shut);
  });

  test("pages through a disk, and mends a GAT that it has spoiled", async () => {
    const { terminal, say, save, screen, directory } = await openDesk();
    save(0, "FILE", "x");
    const place = () => [screen()[6], screen()[10]].map((row) => row?.slice(0, 3));
    await say("ZAP", "D", "0", "", "", "-");
    expect(place()).toEqual(["000", "000"]);
    await terminal.press(`${keyFor("up")}${keyFor("left")}`);
    expect(place()).toEqual(["000", "047"]);
    await say("T", "11H", "", "M00", "");
    expect(checkDirectory(directory(0)).notes).toHaveLength(1);
    await terminal.press(BREAK.repeat(4));
    expect(await say("X", "0", "Y")).toMatch(/The GAT differs.*Completed/s);
    expect(checkDirectory(directory(0))).toEqual({ problems: [], notes: [] });
  });

  test("copies overlapping sectors, verifies, and wipes a track only after Y", async () => {
    const { say, save, disk } = await openDesk();
    save(0, "FILE", "x");
    const numbered = new Uint8Array(768).map((_, index) => 1 + (index >> 8));
    runNow(disk(0).writeSectors(5, 0, numbered));
    const firsts = () => runNow(disk(0).readSectors(5, 0, 4)).filter((_, at) => at % 256 === 0);
    await say("ZAP", "C", "0", "5", "0", "0", "5", "1", "3", "Y", "T", "0", "5", "");
    expect([...firsts()]).toEqual([1, 1, 2, 3]);
    expect(await say("T", "0", "17")).toContain("holds the directory");
    await say("T", "0", "5", "Y");
    expect([...firsts()]).toEqual([0x6d, 0x6d, 0x6d, 0x6d]);
    expect(await say("V", "0", "80", "7", "6")).toContain("6 tracks read, with 0 bad sectors.");
  });
});

test("ZAP names a bad sector, and BACKUP stops at it with nothing lost", async () => {
  // Track 0 follows the directory's 48 sectors, and the file is in its second granule.
  const bad = (48 + 6) / 2;
  const { readAsOf } = SharedVolume.prototype;
  const spy = vi
    .spyOn(SharedVolume.prototype, "readAsOf")
    .mockImplementation(function* (first, count, version) {
      if (first <= bad && bad < first + count) {
        throw new DiskError(DiskCode.checksum);
      }
      return yield* readAsOf.call(this, first, count, version);
    });
  onTestFinished(() => spy.mockRestore());
  const { say, save, names } = await openDesk();
  save(0, "HURT", "x");
  save(1, "KEPT", "x");
  expect(await say("BACKUP A 0 1")).toContain("HURT cannot be read.\r\nParity error during read.");
  expect(names(1)).toEqual(["KEPT"]);
  expect(await say("ZAP", "V", "0", "0", "2")).toMatch(/Track 0, sector 6: Parity.*2 bad sectors/s);
});

test("CAT lists and maps files, FMAP maps the disk, and CDIR ends RESTOR's chance", async () => {
  const { say, save, directory, system } = await openDesk();
  save(1, "MAPPED/DAT", kilobytes(12));
  save(1, "OTHER", "x", { isInvisible: true });
  expect(await say("CAT 1")).toContain("MAPPED/DAT");
  expect(await say("CAT */DAT :1 (M,I,W)")).toMatch(/MAPPED\/DAT +0\/1-1\/0\s+MULTIDOS/);
  expect(await say("FMAP 1 PD")).toMatch(/00-05 {2}XXXXXXXX XX\.{6} [^]*DDDDDD\.\.[^]*\.{5}LLL/);
  await expect
    .poll(async () => (await printedTexts(system))[0])
    .toContain("locked out\r\n\r\n00-05");
  expect(await say("KILL OTHER", "CDIR :1")).toContain("1 killed file wiped.");
  expect(directory(1).killedFiles).toEqual([]);
});

describe("MEMDISK", () => {
  test("on a Model III takes 2K a track from TOPMEM, and gives it back", async () => {
    const { say, save } = await openDesk();
    save(0, "NOTE", "Some words\r");
    expect(await say("MEMDISK 8", "TOPMEM")).toMatch(/drive 2[^]*BFFF/);
    expect(await say("BACKUP A 0 2", "LIST NOTE:2")).toContain("Some words");
    expect(await say("MEMDISK")).toContain("already");
    expect(await say("MEMDISK X", "TOPMEM", "DIR 2")).toMatch(/FFFF[^]*not available/);
    expect(await say("MEMDISK 17")).toContain("3 to 16");
  });

  test("on a Model 4 takes no memory, and can be recovered after X or a boot", async () => {
    const { say, save } = await openDesk("4");
    save(0, "NOTE", "Some words\r");
    expect(await say("MEMDISK (R)")).toContain("no MEMDISK to recover");
    expect(await say("MEMDISK :0")).toContain("in use");
    expect(await say("MEMDISK :4 (SYS)", "TOPMEM")).toMatch(/drive 4. 61K[^]*FFFF/);
    await say("COPY NOTE 4", "MEMDISK (OFF)", "BOOT", "MEMDISK (REC)");
    expect(await say("LIST NOTE:2")).toContain("Some words");
    expect(await say("MEMDISK (X)", "MEMDISK", "LIST NOTE:2")).toContain("not in directory");
  });
});
