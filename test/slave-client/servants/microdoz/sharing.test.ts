import { expect, test } from "vitest";
import { shareSectors } from "#disk-store/formats/microdoz/directory";
import type { System } from "#server/system/system";
import { contentsOf, entriesOf, namesOn } from "../../../support/microdoz.ts";
import { openTerminal, startSystem, z80 } from "../../../support/test-system.ts";

const SMALL = { sharedSectors: { cpm: 0, microdoz: 1024 }, homeSectors: { cpm: 0, microdoz: 32 } };

function sixteenBoards(system: System) {
  return Promise.all(
    Array.from({ length: 16 }, (_, index) => openTerminal(system, `user${index}`)),
  );
}

function overlappingNames(system: System) {
  const entries = entriesOf(system, "SHARED");
  return entries.filter((entry) =>
    entries.some((other) => other !== entry && shareSectors(entry, other)),
  );
}

test("16 boards create, fill, rename and delete on one segment at once", async () => {
  const system = startSystem(SMALL);
  const boards = await sixteenBoards(system);
  const rounds = [0, 1];
  await Promise.all(
    boards.map((board, user) => {
      board.memory.fill(0x4000, 1024, user);
      const lines = rounds.map(
        (round) =>
          `CR T${user} 4\\CR X${user} 1\\SF T${user} 4000\\RE F${user}-${round} T${user}\\DE X${user}`,
      );
      return board.type(["DD 2", ...lines].join("\r"));
    }),
  );
  const expected = boards.flatMap((_, user) =>
    rounds.map((round) => ({ name: `F${user}-${round}`, user })),
  );
  expect(namesOn(system, "SHARED").sort()).toEqual(expected.map(({ name }) => name).sort());
  expect(overlappingNames(system)).toEqual([]);
  for (const { name, user } of expected) {
    expect(new Set(contentsOf(system, "SHARED", name))).toEqual(new Set([user]));
  }
});

test("of 16 boards that create one name at once, one succeeds", async () => {
  const system = startSystem(SMALL);
  const replies = await Promise.all(
    (await sixteenBoards(system)).map((board) => board.type("CR SAME,2 2")),
  );
  expect(replies.filter((shown) => !shown.includes("EXISTS ALREADY"))).toHaveLength(1);
  expect(namesOn(system, "SHARED")).toEqual(["SAME"]);
});

test("16 programs that create files with DLOOK and DWRITE lose none and share no sector", async () => {
  const system = startSystem(SMALL);
  const program = z80(`
again:  ld hl,name
        ld c,26
        call 5
        push de
        ex de,hl
        ld hl,name
        ld bc,8
        ldir
        ex de,hl
        pop de
        ld (hl),e
        inc hl
        ld (hl),d
        inc hl
        ld (hl),3
        inc hl
        ld (hl),0
        ld c,27
        call 5
        ret nc
        ld hl,refusals
        inc (hl)
        jr again
        org 200h
name:   db "FILE?   "
refusals: db 0`);
  const boards = await sixteenBoards(system);
  await Promise.all(
    boards.map((board, user) => {
      board.memory.write(0x100, program);
      board.memory.writeByte(0x204, 0x41 + user);
      return board.type("DD 2\\JP 100");
    }),
  );
  expect(new Set(namesOn(system, "SHARED")).size).toBe(16);
  expect(overlappingNames(system)).toEqual([]);
  // Without any refusal, the boards would not have been racing.
  expect(boards.some((board) => board.memory.readByte(0x208) > 0)).toBe(true);
});
