import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import { readWholeFile } from "#disk-store/formats/microdoz/files";
import { runNow } from "#task";
import {
  atPrompt,
  contentsOf,
  entriesOf,
  putFile,
  reply,
  runZ80,
} from "../../../support/microdoz.ts";
import { softwarePath } from "../../../support/outside-material.ts";
import { openTerminal, startSystem, z80 } from "../../../support/test-system.ts";

const disk = softwarePath("agtghz/Northstar_Horizon", "northstar.horizon/disks/NSDOS50D_SS.NSI");

/** The table stays in memory after the way back to MicroDoZ. */
async function withTable() {
  const started = await atPrompt();
  expect(await started.terminal.type("DOS2000")).toMatch(/\r\n\+$/);
  await started.terminal.type("JP 0");
  return started;
}

test("DOS2000 runs the rest of its line, and prompts with a plus", async () => {
  const { terminal } = await atPrompt();
  expect(await terminal.type("DD 2\\DOS2000\\CR A 2\\LI")).toMatch(/\r\nA +4 .*\r\n\+$/);
  expect(await terminal.type("DE B")).toMatch(/NO FILE B ON DRIVE 1\r\n\+$/);
});

test("AUTO runs the stored command", async () => {
  const { system, terminal } = await withTable();
  putFile(system, "ALICE-M", "BASIC", z80(" ld b,21h\n xor a\n call 200Dh\n jp 2028h"), 0x100);
  terminal.memory.writeByte(0x2030, 0);
  expect(await terminal.type("JP 2000")).toBe("JP 2000\r\n!\r\n+");
});

test("COUT, CIN, CONTC and LIST", async () => {
  const { terminal } = await withTable();
  await terminal.type("CR SEEN,2 2");
  const code =
    " call 2013h\n ld a,2\n ld l,0\n call 2025h\n ld bc,4142h\n ld de,1\n ld hl,2\n xor a\n call 200Dh\n call 2016h";
  expect(await runZ80(terminal, code)).toMatchObject({
    output: expect.stringMatching(/^SEEN.*\r\nA$/),
    zero: false,
    bc: 0x4142,
    de: 1,
    hl: 2,
  });
  await runZ80(terminal, " xor a\n call 2010h\n ld (300h),a\nwait: call 2016h\n jr nz,wait");
  expect(await terminal.press("k\x03")).toMatch(/1>$/);
  expect(terminal.memory.readByte(0x300)).toBe(0x6b);
});

test("a file is created North Star's way, written and found again", async () => {
  const { system, terminal } = await withTable();
  const data = 'name: db "NEWFILE8,2",13\nblank: db " "\ntail: db 1,0,83h';
  const create = `
        ld hl,name
        ld a,1
        call 201Ch
        push hl
        ld hl,blank
        call 201Ch
        pop de
        push de
        ld (hl),e
        inc hl
        ld (hl),d
        inc hl
        push hl
        ld de,-10
        add hl,de
        ex de,hl
        ld hl,name
        ld bc,8
        ldir
        pop de
        ld hl,tail
        ld c,3
        ldir
        call 201Fh
        pop hl
        ld de,4000h
        ld bc,0082h
        ld a,1
        call 2022h`;
  terminal.memory.fill(0x4000, 512, 6);
  expect((await runZ80(terminal, create, data)).carry).toBe(false);
  expect(entriesOf(system, "SHARED")).toMatchObject([
    { name: "NEWFILE8", address: 16, sectors: 1, type: 3 },
  ]);
  expect(contentsOf(system, "SHARED", "NEWFILE8")).toEqual(new Uint8Array(512).fill(6));
  const found = await runZ80(terminal, " ld hl,name\n ld a,1\n call 201Ch", data);
  expect(found).toMatchObject({ carry: false, a: 2 });
  expect(terminal.memory.readWord(found.hl)).toBe(16);
});

test("a failure goes to the error jump for its kind, which a program may patch", async () => {
  const { terminal } = await withTable();
  const write = (drive: number) =>
    ` ld hl,2000\n ld bc,${0x80 + drive}\n ld a,1\n call 2022h\n halt\ncaught:`;
  expect(await runZ80(terminal, ` ld hl,caught\n ld (201Ah),hl\n${write(5)}`)).toMatchObject({
    a: 6,
    hl: 2000,
  });
  expect((await runZ80(terminal, write(3))).output).toBe("DRIVE 3 IS NOT ASSIGNED\r\n+");
});

describe.skipIf(!disk)("North Star's BASIC 5.0", () => {
  async function inBasic(...accounts: string[]) {
    const system = startSystem();
    const basic = runNow(readWholeFile(new MemoryVolume(readFileSync(disk!), 4), "BASIC"))!;
    putFile(system, "SHARED", "BASIC", basic.data, basic.detail);
    const terminals = await Promise.all(accounts.map((account) => openTerminal(system, account)));
    for (const terminal of terminals) {
      expect(await terminal.type("DOS2000\\GO BASIC,2")).toContain("READY");
    }
    return { system, terminals };
  }

  test("keeps each user's program whole when several save at once", async () => {
    const { terminals } = await inBasic("ann", "bob", "cy", "di");
    await Promise.all(terminals.map((terminal, user) => terminal.type(`10 PRINT "USER ${user}"`)));
    await Promise.all(
      terminals.map(async (terminal, user) => {
        let shown;
        do {
          shown = await terminal.type(`NSAVE P${user},2`);
        } while (shown.includes("ERROR"));
      }),
    );
    for (const [user, terminal] of terminals.entries()) {
      expect(await terminal.type(`SCR\rLOAD P${user},2\rRUN`)).toContain(`USER ${user}`);
    }
  });

  test("saves, loads and writes files on a shared segment", async () => {
    const { system, terminals } = await inBasic("alice", "bob");
    const [alice, bob] = terminals;
    await alice.type(
      '10 CREATE "NUMBERS,2",8\r20 OPEN #1,"NUMBERS,2"\r30 FOR I=1 TO 300\\WRITE #1,I*I\\NEXT\r40 CLOSE #1',
    );
    expect(await reply(alice, "NSAVE MAKER,2")).toEqual(["READY"]);
    await alice.type('50 PRINT "MADE"\rSAVE MAKER,2');
    expect(await bob.type("LOAD MAKER,2\rRUN")).toContain("MADE");
    await alice.type(
      'SCR\r10 OPEN #1,"NUMBERS,2"\r20 FOR I=1 TO 300\\READ #1,X\\T=T+X\\NEXT\r30 PRINT T',
    );
    expect(await alice.type("RUN")).toContain(" 9045050");
    expect(await alice.type("CAT 2")).toMatch(/BASIC.*MAKER.*NUMBERS/s);
    expect(await alice.type("NSAVE NO,5")).toContain("ERROR");
    await bob.type('DESTROY "NUMBERS,2"');
    expect(entriesOf(system, "SHARED")).toMatchObject([
      { name: "BASIC" },
      { name: "MAKER", type: 2 },
    ]);
    expect(await bob.type("BYE")).toMatch(/\+$/);
  });
});
