import { describe, expect, test } from "vitest";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { openTerminal, startSystem, z80 } from "../../../support/test-system.ts";
import { diskOf, startCpm } from "./cpm-terminal.ts";

const says = (text: string) => ` ld de, words\n ld c, 9\n jp 5\nwords: db "${text}$"`;

describe("getting in and out", () => {
  async function atMicrodoz() {
    const system = startSystem();
    diskOf(system).put({ "HI.COM": says("HELLO") });
    return { system, terminal: await openTerminal(system, "alice") };
  }

  test("BOOTCPM gives the home and the shared segment, and EXIT leaves", async () => {
    const { terminal } = await atMicrodoz();
    expect(await terminal.type("BOOTCPM")).toMatch(
      /A: ALICE\S* +2048K\r\nB: CPM +4096K\r\n.*EXIT.*A>$/s,
    );
    await terminal.type("B:");
    await terminal.type("USER 3");
    expect(terminal.slave.status).toMatchObject({
      servant: "CP/M",
      drive: { label: "B:", segment: "CPM", user: 3 },
    });
    expect(await terminal.type("EXIT")).toMatch(/1>$/);
  });

  test.each([
    ["BOOTCPM b:hi", false],
    ["BOOTCPM,5 COLD IO=CPMIOX,5 B:HI", false],
    ["BOOTCPM WARM B:HI", true],
    ["BOOTCPM,5\\WARM B:HI", true],
  ])("%s", async (command, isRepeated) => {
    const { terminal } = await atMicrodoz();
    expect(await terminal.type(command)).toMatch(/A>B:HI\r\nHELLO\r\nA>$/);
    expect((await terminal.press("\x03")).includes("HELLO")).toBe(isRepeated);
  });

  test("what is missing is named, and MicroDoZ goes on", async () => {
    const { terminal } = await atMicrodoz();
    expect(await terminal.type("BOOTCPM IO=NONE")).toMatch(/NONE IS NOT ON SYSTEM.*1>$/s);
    expect(await terminal.type("BOOTCPM IO=SEGMENT")).toContain("NOT A CP/M I/O OVERLAY");
    const none = { cpm: 0, microdoz: 1024 };
    const bare = await openTerminal(startSystem({ sharedSectors: none, homeSectors: none }));
    expect(await bare.type("BOOTCPM")).toMatch(/NO CP\/M SEGMENT IS OPEN TO YOU.*1>$/s);
  });

  test("ASSIGN changes drives, and taking the last away brings back the usual ones", async () => {
    const { system, type } = await startCpm({ "A.TXT": "" });
    system.createSegment({ name: "GAMES", kind: "cpm", sectors: 256, access: "open" });
    await type("ASSIGN G=GAMES");
    await type("ASSIGN C=GAMES");
    await type("PIP G:=A.TXT");
    expect(await type("DIR C:")).toContain("C: A        TXT");
    await type("ASSIGN A=");
    expect(await type("ASSIGN C=")).toMatch(/G>$/);
    expect(await type("ASSIGN G=")).toMatch(/A>$/);
  });
});

describe("resident commands", () => {
  test("DIR shows four names to a line, of one user, without system files", async () => {
    const names = ["A.TXT", "B", "LONGNAME.DAT", "D.TXT", "E.TXT", "HIDDEN.TXT"];
    const { type } = await startCpm(Object.fromEntries(names.map((name) => [name, ""])));
    await type("STAT HIDDEN.TXT $SYS");
    expect(await type("dir")).toBe(
      "dir\r\r\nA: A        TXT : B            : LONGNAME DAT : D        TXT\r\nA: E        TXT\r\nA>",
    );
    expect(await type("DIR L*.*")).toContain("A: LONGNAME DAT\r\nA>");
    await type("USER 1");
    expect(await type("DIR")).toContain("NO FILE");
  });

  test("TYPE, REN and ERA", async () => {
    const { type, disk } = await startCpm({ "A.TXT": "one\ttwo\n", "B.TXT": "", "C.DAT": "" });
    expect(await type("TYPE A.TXT")).toBe("TYPE A.TXT\r\r\none     two\r\n\r\nA>");
    expect(await type("REN B.TXT=A.TXT")).toContain("FILE EXISTS");
    expect(await type("REN N.TXT=NONE")).toContain("NO FILE");
    await type("REN A:N.TXT = A.TXT");
    await type("ERA B.*");
    expect(await type("ERA B.*")).toContain("NO FILE");
    expect(await type("ERA *.*")).toMatch(/ALL \(Y\/N\)\?$/);
    await type("N");
    expect(disk.names()).toEqual(["N.TXT", "C.DAT"]);
    await type("ERA *.*");
    await type("y");
    expect(disk.names()).toEqual([]);
  });

  test("SAVE writes memory, and on a full disk keeps the old file", async () => {
    const { type, disk, terminal } = await startCpm({ "FILL.DAT": pattern(58 * 1024) }, 128);
    terminal.memory.write(0x100, pattern(512));
    await type("SAVE 2 X.DAT");
    expect(await type("SAVE 20 X.DAT")).toContain("NO SPACE");
    expect(disk.bytes("X.DAT")).toEqual(pattern(512));
    expect(disk.names()).toEqual(["FILL.DAT", "X.DAT"]);
  });

  test("a full directory is no space either", async () => {
    const files = Object.fromEntries(Array.from({ length: 64 }, (_, index) => [`F${index}`, ""]));
    const { type } = await startCpm(files, 128);
    expect(await type("SAVE 0 X")).toContain("NO SPACE");
    expect(await type("PIP X=F1")).toContain("NO DIRECTORY SPACE");
  });

  test("what makes no sense is shown with a question mark", async () => {
    const { type } = await startCpm({ "A.TXT": "" });
    for (const [line, word] of [
      ["NONE x", "NONE"],
      ["P*", "P*"],
      ["TYPE NONE.TXT", "NONE.TXT"],
      ["TYPE *.TXT", "*.TXT"],
      ["USER 16", "16"],
      ["SAVE X Y", "X"],
      ["REN A:X=B:Y", "B:Y"],
      ["DIR A.TXT MORE", "MORE"],
    ] as const) {
      expect(await type(line)).toContain(`\r\n${word}?\r\n`);
    }
    expect(await type("; a remark")).toBe("; a remark\r\r\nA>");
  });

  test("an unassigned drive, or SYSTEM's, gets CP/M's message", async () => {
    const { type, terminal } = await startCpm();
    for (const line of ["C:", "E:", "DIR P:", "C:PIP"]) {
      expect(await type(line)).toMatch(/Bdos Err On [CEP]: Select$/);
      expect(await terminal.press("x")).toBe("\r\nA>");
    }
  });
});

describe("programs", () => {
  test("get their tail in upper case, and two names", async () => {
    const { type, terminal } = await startCpm({ "P.COM": " ret" });
    await type("p b:one.txt  tw*.c /x");
    const text = (address: number, length: number) =>
      Buffer.from(terminal.memory.read(address, length)).toString("latin1");
    expect(text(0x80, 22)).toBe("\x14 B:ONE.TXT  TW*.C /X\0");
    expect(text(0x5c, 16)).toBe("\x02ONE     TXT\0\0\0\0");
    expect(text(0x6c, 17)).toBe("\0TW??????C  \0\0\0\0\0");
  });

  test("may overwrite the CCP; drive and user survive the warm boot", async () => {
    const system = startSystem({ turnkey: "BOOTCPM" });
    const wipe = " ld hl, 200h\n ld de, 201h\n ld bc, 0D1FFh\n ldir\n jp 0";
    diskOf(system).put({ "WIPE.COM": wipe, "MINE.TXT": "" }, 2);
    const terminal = await openTerminal(system, "alice");
    await terminal.type("B:");
    await terminal.type("USER 2");
    expect(await terminal.type("WIPE")).toMatch(/B>$/);
    expect(await terminal.type("DIR")).toContain("MINE");
  });

  test("one that is too large is a bad load", async () => {
    const room = 0xfa00 - 0x100;
    const { type } = await startCpm({
      "FITS.COM": new Uint8Array(room).fill(0xc9),
      "BIG.COM": new Uint8Array(room + 1).fill(0xc9),
    });
    expect(await type("FITS")).toBe("FITS\r\r\n\r\nA>");
    expect(await type("BIG")).toContain("BAD LOAD");
  });

  test("one that is cut short runs off its end to the prompt", async () => {
    const { type } = await startCpm({ "CUT.COM": " ld c, 0\n jp 4000h" });
    expect(await type("CUT")).toMatch(/A>$/);
  });

  test("one can chain to a command through the CCP's buffer", async () => {
    const chain = `
        ld hl, line
        ld de, 0CC07h
        ld bc, 4
        ldir
        ld hl, 0CC08h
        ld (0CC88h), hl
        jp 0CC00h
line:   db 2, "HI", 0`;
    const { type } = await startCpm({ "CHAIN.COM": chain, "HI.COM": says("HELLO") });
    expect(await type("CHAIN")).toMatch(/HELLO\r\nA>$/);
  });

  test("a file on the drive wins over a built-in command, and an operator can add one", async () => {
    const { system, type } = await startCpm({ "STAT.COM": says("MINE") });
    system
      .files(system.operator, "SYSTEM")
      .put("@NEWS.com", z80(says("CLUB NIGHT")), { replace: false });
    expect(await type("STAT")).toContain("MINE");
    expect(await type("A:NEWS")).toContain("CLUB NIGHT");
  });

  test("keys that are typed ahead are not lost", async () => {
    const { terminal } = await startCpm({ "HI.COM": says("HELLO") });
    expect(await terminal.press("DIR\rHI\r")).toMatch(/HI {7}COM.*HELLO/s);
  });
});
