import { describe, expect, test } from "vitest";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { openTerminal, startSystem } from "../../../support/test-system.ts";
import { diskOf, software, startCpm } from "./cpm-terminal.ts";

const TEXTS = {
  "A.TXT": "one\ttab\nTwo line\n\fthree\n",
  "B.TXT": "more\n",
  "W.TXT": "Th\xe5 end\r\n\x1a",
  "H.HEX": ":0101000041BD\n:00000000\n",
  "BAD.HEX": ":0101000041BE\n",
};

describe("PIP", () => {
  test.each([
    ["A.TXT,B.TXT", "one\ttab\nTwo line\n\fthree\nmore\n"],
    ["B.TXT[U], b.txt [v]", "MORE\nmore\n"],
    ["A.TXT[LFT4]", "one tab\ntwo line\nthree\n"],
    ["A.TXT[D3]", "one\nTwo\n\fthr\n"],
    ["B.TXT[N]", "     1: more\n"],
    ["B.TXT[N2]", "000001\tmore\n"],
    ["A.TXT[F P2]", "\fone\ttab\nTwo line\n\fthree\n"],
    ["A.TXT[Sline\x1aQth\x1a]", "line\n\fth"],
    ["W.TXT[Z]", "The end\n"],
    ["H.HEX[I],H.HEX[H]", ":0101000041BD\n:0101000041BD\n:00000000\n"],
    ["B.TXT,NUL:,EOF:", `more\n${"\0".repeat(40)}`],
  ])("X=%j", async (sources, result) => {
    const { type, disk } = await startCpm(TEXTS);
    await type("PIP");
    expect(await type(`X=${sources}`)).toMatch(/^X=[^\n]*\s*\*$/);
    expect(disk.text("X")).toBe(result);
  });

  test("a mistake is named, and leaves the old file and no other", async () => {
    const { type, disk } = await startCpm(TEXTS);
    for (const [command, message] of [
      ["B.TXT=A.TXT,NONE", "NO FILE: ,NONE"],
      ["B.TXT=A.TXT[SXX\x1a]", "START NOT FOUND"],
      ["B.TXT=A.TXT[QXX\x1a]", "QUIT NOT FOUND"],
      ["B.TXT=BAD.HEX[H]", "CHECKSUM ERROR"],
      ["B.TXT=A.TXT[H]", "INVALID DIGIT"],
      ["B.TXT=A.TXT[K]", "INVALID FORMAT"],
      ["B.TXT=A.TXT[G99]", "INVALID USER NUMBER"],
      ["B.TXT=LST:", "CANNOT READ"],
      ["RDR:=A.TXT", "CANNOT WRITE"],
      ["B.TXT", "INVALID FORMAT"],
      ["A:=B.TXT", "INVALID FORMAT"],
      ["*.TXT=A.TXT", "INVALID FORMAT"],
    ] as const) {
      expect(await type(`PIP ${command}`)).toContain(message);
    }
    expect(disk.names()).toEqual(Object.keys(TEXTS));
    expect(disk.text("B.TXT")).toBe("more\n");
  });

  test("copies between drives and users, exactly", async () => {
    const system = startSystem({ turnkey: "BOOTCPM" });
    const shared = diskOf(system);
    shared.put({ "X.DAT": pattern(40960), "Y.DAT": pattern(128), "S.DAT": pattern(128) });
    const terminal = await openTerminal(system, "alice");
    await terminal.type("STAT B:S.DAT $SYS");
    expect(await terminal.type("PIP A:=B:*.DAT")).toContain("COPYING -\r\nX.DAT\r\nY.DAT\r\nA>");
    await terminal.type("PIP B:[G4]=X.DAT");
    expect(shared.bytes("X.DAT", 4).equals(pattern(40960))).toBe(true);
    expect(await terminal.type("PIP S.DAT=B:")).toContain("NO FILE");
    await terminal.type("PIP S.DAT=B:[R]");
    await terminal.type("PIP B:TWO.DAT=S.DAT[O],Y.DAT[O]");
    expect(shared.bytes("TWO.DAT")).toEqual(Buffer.concat([pattern(128), pattern(128)]));
  });

  test("copies the records beyond a hole", async () => {
    const holes = `
        ld de, 5Ch
        ld c, 22
        call 5
        ld hl, 300
        ld (7Dh), hl
        ld de, 5Ch
        ld c, 34
        call 5
        ld de, 5Ch
        ld c, 16
        jp 5`;
    const { type, disk } = await startCpm({ "HOLES.COM": holes });
    await type("HOLES R.DAT");
    await type("PIP COPY.DAT=R.DAT");
    expect(disk.bytes("COPY.DAT")).toHaveLength(301 * 128);
    expect(disk.bytes("COPY.DAT").equals(disk.bytes("R.DAT"))).toBe(true);
  });

  test("asks before it replaces a read-only file", async () => {
    const { type, terminal, disk } = await startCpm(TEXTS);
    await type("STAT *.TXT $R/O");
    expect(await type("PIP B.TXT=H.HEX")).toContain("DESTINATION IS R/O");
    expect(await terminal.press("n")).toContain("**NOT DELETED**");
    await type("PIP A.TXT=B.TXT[W]");
    expect(disk.text("A.TXT")).toBe("more\n");
  });

  test("reads the keyboard up to Control-Z", async () => {
    const { type, terminal, disk } = await startCpm();
    await type("PIP NOTE=CON:");
    await terminal.press("typed\r\n\x1a");
    expect(disk.text("NOTE")).toBe("typed\n");
  });

  test("on a full disk it keeps the old file", async () => {
    const { type, disk } = await startCpm({ "BIG.DAT": pattern(40960), OLD: "old\n" }, 128);
    expect(await type("PIP OLD=BIG.DAT")).toContain("DISK WRITE ERROR");
    expect(disk.text("OLD")).toBe("old\n");
    expect(await type("STAT")).toContain("Space: 21k");
  });
});

describe("STAT", () => {
  const FILES = { "Z.DAT": pattern(700 * 1024), "A.TXT": "text\n" };

  test("files, drives, users and devices", async () => {
    const { type, disk } = await startCpm(FILES, 16384);
    disk.put({ OTHER: "" }, 9);
    expect(await type("STAT A.TXT $R/O")).toContain("A.TXT set to R/O");
    await type("STAT A.TXT $SYS");
    expect((await type("STAT *.* $S")).split("\r\n").slice(2, 6)).toEqual([
      " Size  Recs  Bytes  Ext Acc",
      "    1     1     4k    1 R/O A:(A.TXT)",
      " 5600  5600   700k   22 R/W A:Z.DAT",
      "Bytes Remaining On A: 7456k",
    ]);
    expect(await type("STAT USR:")).toContain("Active Files: 0 9");
    expect(await type("STAT A:DSK:")).toContain(" 8192: Kilobyte Drive  Capacity");
    await type("STAT CON:=CRT:, PUN:=UP2:");
    expect(await type("STAT DEV:")).toContain("CON: is CRT:\r\nRDR: is TTY:\r\nPUN: is UP2:");
    expect(await type("STAT CON:=LPT:")).toContain("Invalid Assignment");
    await type("STAT A:=R/O");
    expect(await type("STAT")).toContain("A: R/O, Space: 7456k");
  });

  const original = software("wwarthen/RomWBW", "Source/Images/d_cpm22/u0/STAT.COM");

  test.skipIf(!original)("says what the original says", async () => {
    const { type } = await startCpm({ ...FILES, "TATS.COM": original! }, 16384);
    const words = (shown: string) => shown.split(/\s+/).slice(1);
    for (const tail of ["", "A:", "*.*", "Z.* $S", "NONE", "DSK:", "USR:", "DEV:", "VAL:"]) {
      expect(words(await type(`STAT ${tail}`))).toEqual(words(await type(`TATS ${tail}`)));
    }
  });
});

test("DUMP", async () => {
  const { type } = await startCpm({ "A.TXT": "AB" });
  expect(await type("DUMP A.TXT")).toMatch(/\n0000 41 42( 1A){14}\r\n0010 .*\n0070( 1A){16}\r\n/s);
  expect(await type("DUMP NONE")).toContain("NO INPUT FILE");
});

describe("SUBMIT", () => {
  test("fills in parameters, passes over blank lines, and may submit another file", async () => {
    const { type, disk } = await startCpm({
      ...TEXTS,
      "JOB.SUB": "; $0 costs $$$2$3\n\n  \nsubmit sub $1\ntype $1\n",
      "SUB.SUB": "PIP $1=B.TXT[U]",
    });
    expect(await type("SUBMIT JOB NEW 5")).toMatch(
      /A>; JOB COSTS \$5\r\nA>SUBMIT SUB NEW\s+A>PIP NEW=B.TXT\[U\]\s+A>TYPE NEW\r\nMORE\s+A>$/,
    );
    expect(disk.names()).not.toContain("$$$.SUB");
  });

  test("stops at an unknown command, or at a key", async () => {
    const { type, terminal, disk } = await startCpm({ ...TEXTS, "J.SUB": "$1\nTYPE B.TXT\n" });
    expect(await type("SUBMIT J NONE")).not.toContain("more");
    expect(await terminal.press("SUBMIT J DIR\rx")).not.toContain("more");
    expect(disk.names()).not.toContain("$$$.SUB");
    expect(await type("SUBMIT NONE")).toContain("No 'SUB' File Present");
  });

  test("runs more lines than $$$.SUB holds, but not without end", async () => {
    const { type } = await startCpm({
      "LONG.SUB": Array.from({ length: 200 }, (_, line) => `; ${line}\n`).join(""),
      "LOOP.SUB": `SUBMIT LOOP\n${";\n".repeat(1000)}`,
    });
    expect((await type("SUBMIT LONG")).match(/; \d+/g)).toHaveLength(200);
    expect(await type("SUBMIT LOOP")).toMatch(/Overflow.*\r\nA>$/);
  });

  test("with XSUB it answers a program's lines", async () => {
    const { type, disk } = await startCpm({ ...TEXTS, "J.SUB": "XSUB\nPIP\nX=B.TXT[QOR^ZU]\n" });
    expect(await type("SUBMIT J")).toMatch(/\*$/);
    expect(disk.text("X")).toBe("MOR");
  });

  test("a $$$.SUB from elsewhere runs at the cold boot, its last record first", async () => {
    const records = ["\x06; LAST", "\x07; FIRST"].map((line) => line.padEnd(128, "\0"));
    const { terminal } = await startCpm({ "$$$.SUB": records.join("") });
    expect(terminal.output).toMatch(/A>; FIRST\r\nA>; LAST\r\nA>$/);
  });
});
