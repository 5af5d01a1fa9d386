import { expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { MENU_PROMPT, openMenu, startMenuSystem } from "../../support/menu-terminal.ts";

async function openSocial(system, name: string) {
  const terminal = await openMenu(system, name);
  await terminal.choose("4");
  return terminal;
}

async function everyoneAt(system, count: number) {
  return Promise.all(
    Array.from({ length: count }, (_, index) => openSocial(system, `user${index}`)),
  );
}

test("the bulletin board keeps messages that are posted at once, and their authors'", async () => {
  const [alice, bob] = await everyoneAt(startMenuSystem(), 2);
  await Promise.all([alice, bob].map((terminal) => terminal.pressUntil("1", "Q quits? ")));
  await alice.answer("p", "Meeting", "x".repeat(70) + "runs on", "Friday", "");
  await bob.answer("p", "For sale", "One Kaypro", "");
  await Promise.all([alice, bob].map((terminal) => terminal.pressUntil("y\r", "Q quits? ")));
  const list = await bob.answer("");
  expect(list).toContain("For sale");
  const [, number] = /(\d) {2}\d{4}-.* user0 +Meeting/.exec(list)!;
  expect(await bob.answer(number)).toMatch(/From user0[^]*x\r\nruns on +\r\nFriday/);
  expect(await bob.answer("D")).toContain("Meeting");
  expect(await alice.answer(number, "D")).toMatch(/user0 +\(deleted\)/);
  expect(await alice.answer("Q")).toContain(MENU_PROMPT);
});

test("16 boards each post 100 entries to LEDGER at once, and the total is exact", async () => {
  const terminals = await everyoneAt(startMenuSystem(), 16);
  await Promise.all(
    terminals.map(async (terminal, index) => {
      await terminal.pressUntil("2", "Q quits.");
      terminal.slave.paste(bytesOf(`${`${index + 1}.01 Dues\r`.repeat(100)}x\r`));
      await terminal.untilShown("Start with an amount");
    }),
  );
  expect(await terminals[0].answer("A")).toMatch(/1600 entries add up to +13,616.00, as they/);
}, 300_000);

test("LEDGER takes only plain amounts, and leaves another's file alone", async () => {
  const system = startMenuSystem();
  const alice = await openSocial(system, "alice");
  await alice.choose("2");
  for (const bad of ["1.234 x", "abc", "-", ".", "1.2.3", "10000000", "1e5", "1,000"]) {
    expect(await alice.answer(bad)).toContain("Start with an amount");
  }
  expect(await alice.answer("9999999.99", "-.5 Tea", "")).toMatch(/Tea +-.50[^]*9,999,999.49/);
  expect(await alice.answer("q")).toContain(MENU_PROMPT);
  system.files(system.operator, "SHARED").put("LEDGER", bytesOf("mine"), { replace: true });
  expect(await alice.choose("2")).toContain("DRIVE 2 HAS ANOTHER FILE NAMED LEDGER.");
});

test("in GOLD, players see each other's digs, and a finished field is renewed", async () => {
  const system = startMenuSystem();
  const [alice, bob] = await everyoneAt(system, 2);
  await Promise.all([alice, bob].map((terminal) => terminal.pressUntil("3", "Q to quit")));
  const field = () => textOf(system.files(system.operator, "SHARED").get("GOLD")).slice(44, 188);
  const plotAt = (place: number) => "ABCDEFGHIJKLMNOP"[place % 16] + (Math.floor(place / 16) + 1);

  const dry = field().search(/\.G(?<!^(.{16})*G)/);
  await alice.pressUntil(plotAt(dry), "user0 found nothing");
  expect(field()[dry]).toBe("1");
  await bob.untilShown(`user0 found nothing at ${plotAt(dry)}`);
  for (let nugget = 0; nugget < 6; nugget++) {
    const plot = plotAt(field().indexOf("G"));
    await bob.pressUntil(plot.toLowerCase(), `user1 struck gold at ${plot}`);
  }
  await bob.untilShown("Here is a new field.");
  expect(bob.output).toMatch(/user0 +-1[^]*user1 +60/);
  expect(field().replaceAll(".", "")).toBe("GGGGGG");
  await bob.pressUntil("q", MENU_PROMPT);
});

test("a guest reads the board, and is told in words why the rest is closed", async () => {
  const system = startMenuSystem({ guests: true });
  const [member] = await everyoneAt(system, 1);
  await member.pressUntil("1", "Q quits? ");
  await member.answer("p", "Meeting", "Friday", "");
  await member.pressUntil("y\r", "Q quits? ");
  const guest = await openSocial(system, system.guest().name);
  expect(await guest.pressUntil("1", "Q quits? ")).toMatch(/Meeting[^]*Only members may post/);
  expect(await guest.answer("1")).toContain("Friday");
  expect(await guest.answer("", "p")).not.toContain("Subject, of");
  await guest.answer("q");
  expect(await guest.choose("3")).toContain("only members may do here");
});
