// A JOEMAST with a fault in it can do no harm: the hardware stops it, and the master goes on.
import pino from "pino";
import { describe, expect, test } from "vitest";
import { assemble } from "#server/assembler";
import { T_STATE_BUDGET } from "#server/master/processor/processor";
import { releasedJoemast } from "#server/master/processor/source";
import { afterCrash, systemOnFile } from "#test/support/crashes";
import { attachRaw, diskCommand, sectorOf, segmentNamed, word } from "#test/support/raw-slave";
import { startSystem } from "#test/support/test-system";

const SPARE_MEMORY = 0x3000;
const RESET = '{"type":"reset"}';

/** JOEMAST with a jump at that label to this code, whose instructions are parted by slashes. */
function patched(label: string, code: string) {
  const { bytes, symbols, ...rest } = releasedJoemast();
  const known = [...new Set(code.match(/\w+/g))].filter((name) => name in symbols);
  const lines = [
    ...known.map((name) => `${name} equ ${symbols[name]}`),
    ` org ${SPARE_MEMORY}`,
    ...code.split("/"),
  ];
  const patch = assemble("patch.asm", lines.join("\n").replace(/^(?!\w+ equ|\w+:)/gm, " "));
  const image = new Uint8Array(SPARE_MEMORY + patch.bytes.length);
  image.set(bytes);
  image.set(patch.bytes, SPARE_MEMORY);
  image.set([0xc3, ...word(SPARE_MEMORY)], symbols[label]);
  return { ...rest, symbols, bytes: image };
}

/** Alice is slave 1, with SHARED as drive 1. Bob is slave 2. */
async function withFault(label: string, code: string, start = startSystem) {
  const logged = [];
  const log = pino({ level: "error" }, { write: (line) => logged.push(JSON.parse(line).msg) });
  const system = start({ joemast: patched(label, code), log, now: () => 0 });
  const alice = await attachRaw(system, "alice");
  const bob = await attachRaw(system, "bob");
  const shared = segmentNamed(system, "SHARED");
  await alice.assign(shared);
  const sector = (address, { drive, offset } = shared) =>
    system.store.drives.read(drive, offset + address);
  return { system, alice, bob, logged, sector };
}

const aimAt = (sector) =>
  `ld a,${sector & 0xff}/out (disk_sector),a/ld a,${sector >> 8}/out (disk_sector+1),a`;

describe("a JOEMAST that", () => {
  test.each([
    ["runs away", "spin: jr spin", `was still running after ${T_STATE_BUDGET} T-states`],
    ["halts", "di/halt", "halted for good"],
    ["forgets to answer", "jp next_task", "halted without answering"],
    ["wipes its own code", "ld hl,0/ld de,1/ld bc,2000h/ld (hl),76h/ldir/jp 0", "halted for good"],
    [
      "keeps the hardware busy",
      "again: xor a/out (clock_order),a/jr again",
      "gave the hardware more than 256 orders",
    ],
  ])("%s is stopped, logged and restarted", async (_what, code, cause) => {
    const { system, alice, bob, logged } = await withFault("return_user", code);
    await bob.send([11]);
    alice.post([4]);
    expect(await alice.next()).toBe(RESET);

    const line = `JOEMAST ${cause}. Command 4 (return_user) was undone.`;
    expect(logged).toEqual([line]);
    expect(system.consoleLog.history().at(-1).text).toBe(line);
    expect((await alice.send([11])).byte(2)).toBe(2);
    expect((await bob.read(5, 0)).diskError).toBe(0);
  });

  test("runs away after a write has it undone, and the rest of the batch stands", async () => {
    const spinAt7 = "ld a,(ix+15)/cp 8/spin: jr z,spin/xor a/ld (ix+17),a/ld (ix+18),a/ret";
    const { system, alice, sector } = await withFault("access_done", spinAt7, systemOnFile);
    const before = sector(7);
    [6, 7, 8].forEach((address) => alice.post(diskCommand(1, 1, address), sectorOf(address)));
    const errors = [];
    for (let answers = 0; answers < 3; answers++) {
      errors.push((await alice.nextAnswer()).diskError);
    }

    expect(errors).toEqual([0, 3, 0]);
    const { drives } = afterCrash(system).store;
    const { offset } = segmentNamed(system, "SHARED");
    const stored = [6, 7, 8].map((address) => drives.read(5, offset + address));
    expect([sector(6), sector(7), sector(8)]).toEqual([sectorOf(6), before, sectorOf(8)]);
    expect(stored).toEqual([sectorOf(6), before, sectorOf(8)]);
  });

  test("runs away after changing a table leaves it as it was", async () => {
    const { system, alice } = await withFault(
      "receive_buffer",
      "ld bc,512/call receive_data/spin: jr spin",
    );
    await alice.send([8, 0, 1]);
    alice.post([8, 1, 1], sectorOf(9));
    expect(await alice.next()).toBe(RESET);
    expect((await alice.send([8, 0, 1])).data).toEqual(sectorOf(0));
    expect(system.master.state.userBuffer.read()).toEqual(sectorOf(0));
  });
});

describe("the disk controller refuses", () => {
  test.each([
    ["read", 0],
    ["write", 1],
  ])("to %s another account's sector", async (_how, operation) => {
    const probe = startSystem();
    await attachRaw(probe, "alice");
    await attachRaw(probe, "bob");
    const home = segmentNamed(probe, "BOB-M");
    const { system, alice, logged, sector } = await withFault(
      "check_address",
      `${aimAt(home.offset + 9)}/xor a/ret`,
    );
    expect(segmentNamed(system, "BOB-M").offset).toBe(home.offset);
    system.master.state.disks.write(home.drive, home.offset + 9, sectorOf(66));

    const answer = await alice.send(diskCommand(operation, 1, 9), operation ? sectorOf(1) : []);
    expect([answer.diskError, answer.data.length]).toEqual([3, 0]);
    expect(sector(9, home)).toEqual(sectorOf(66));
    expect(logged[0]).toContain("reached outside the slave's drive");
  });

  test.each([
    ["a write that was never made", "write_sector", "jp access_done", "had not made"],
    [
      "a write to the wrong sector",
      "write_sector",
      "inc (ix+15)/call seek_sector/ld a,write_from_fifo/jp move_sector",
      "other than the one that the slave named",
    ],
    [
      "initialising for a write",
      "write_sector",
      "jp initialise_drive",
      "initialise a drive unasked",
    ],
  ])("%s", async (_what, label, code, cause) => {
    const { alice, logged, sector } = await withFault(label, code);
    const before = [sector(9), sector(10)];
    expect(await alice.write(1, 9, sectorOf(1))).toBe(3);
    expect([sector(9), sector(10)]).toEqual(before);
    expect(logged[0]).toContain(cause);
  });
});

test.each([
  ["another slave's FIFO", "ld a,2/out (fifo_select),a", "FIFO of slave 2"],
  ["a disk table", "ld a,6/ld (disk_tables),a", "disk_tables"],
  ["another slave's files", "ld a,1/ld (open_files+64),a", "open_files"],
  ["a lock on a drive", "ld a,1/ld (drive_locks+4),a/ld (drive_locks+33),a", "drive_locks"],
  ["a device's state", "ld a,1/ld (io_lock_table+254),a", "io_lock_table"],
  ["a table lock for another slave", "ld a,2/ld (user_buffer_lock),a", "user_buffer_lock"],
  ["the formatter", "ld a,start_format/out (format_order),a", "format a floppy unasked"],
  ["the clock", "ld a,set_time/out (clock_order),a", "set the clock unasked"],
])("a user's command is kept from %s", async (_what, code, cause) => {
  const { system, alice, logged } = await withFault("drive_lock", `${code}/ret`);
  alice.post([9, 0]);
  expect(await alice.next()).toBe(RESET);
  expect(logged[0]).toContain(cause);
  expect(system.master.state.processor.tables.isChanged).toBe(false);
});

test("a command that only reads may change no table", async () => {
  const { alice, logged } = await withFault("disk_size", "ld (user_buffer),ix/ret");
  expect((await alice.send([2, 1])).byte(14)).toBe(1);
  expect(logged[0]).toContain("changed a table in a command that only reads");
  expect((await alice.send([8, 0, 1])).data).toEqual(sectorOf(0));
});

test("what a sector read changes in a table is dropped", async () => {
  const { alice } = await withFault("access_done", "ld (user_buffer),ix/ret");
  await alice.read(1, 0);
  expect((await alice.send([8, 0, 1])).data).toEqual(sectorOf(0));
});

test("JOEMAST cannot answer for the host", async () => {
  const { alice, logged } = await withFault("host_service", "ret");
  expect((await alice.send([18, ...diskCommand(1, 1, 9).slice(1)], sectorOf(1))).diskError).toBe(3);
  expect(logged[0]).toContain("answered a command that is the host's");
});
