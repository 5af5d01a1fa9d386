import { expect, test } from "vitest";
import { changeSegment } from "#server/master/segments/changing";
import { MENU_PROMPT, openMenu, startMenuSystem } from "../../support/menu-terminal.ts";
import { addMenuSegment, driveOf, setOption } from "../../support/menus.ts";

function withClub() {
  const system = startMenuSystem();
  addMenuSegment(system);
  system.ensureHomes(system.operator);
  return system;
}

const drives = (...names: string[]) => names.map((name) => driveOf(name));
const warningsOf = (system, menu = "MENU1") => system.menus.warningsFor(system.menus.read(menu));

test("a new system's menus have room, and no warning", () => {
  const system = startMenuSystem();
  expect(system.menus.read("MENU1").options.map(({ name }) => name)).toContain("");
  expect(system.menus.list().flatMap((menu) => warningsOf(system, menu).flat())).toEqual([]);
});

test.each([
  [{ drives: drives("GONE") }, "no segment named GONE"],
  [{ drives: drives("OPERAT-M") }, "OPERAT-M is private"],
  [{ drives: drives(...Array(7).fill("SHARED")) }, "no drive for SYSTEM"],
  [{ drives: drives("CPM") }, "CPM is a CP/M segment"],
  [{ drives: drives("*HOME-C") }, "baZic cannot use"],
  [{ drives: [driveOf("SYSTEM1", true)] }, "Only an operator can lock"],
  [{ drives: drives("CLUB"), program: "CHESS" }, "CLUB has no program CHESS"],
  [{ program: "CHESS,4" }, "SYSTEM1 has no program CHESS"],
  [{ slaves: [] }, "No slave"],
  [{ drives: drives("SHARED"), passwordMark: "abcdef" }, "guards nothing"],
])("%j is flagged", (option, warning) => {
  const system = withClub();
  setOption(system, option);
  expect(warningsOf(system)[9]).toEqual([expect.stringContaining(warning)]);
});

test("a password guards its segment until another option opens that without one", () => {
  const system = withClub();
  setOption(system, { drives: drives("CLUB", "FLOPPY1"), passwordMark: "abcdef" });
  expect(warningsOf(system)[9]).toEqual([]);
  setOption(system, { drives: drives("CLUB") }, 5);
  expect(warningsOf(system)[9]).toEqual([expect.stringContaining("option 5 of MENU1 opens CLUB")]);
});

test("the terminal's editor flags an option in its list, when it is opened, and when it is saved", async () => {
  const system = withClub();
  setOption(system, { drives: drives("CPM") }, 5);
  const operator = await openMenu(system);
  expect((await operator.choose("0")).match(/\d\. .*WARNING/g)).toEqual([
    expect.stringMatching(/^5/),
  ]);
  expect(await operator.answer(5)).toContain("CPM is a CP/M segment");
  expect(await operator.answer(12, 1, "")).not.toContain("WARNING");
  expect(await operator.answer(5, 6, "OPERAT-C", "n", "")).toMatch(
    /SAVED. WARNING: OPERAT-C is private/,
  );
});

test("the menus follow a segment's new name, and SEGED lists its options before removing it", async () => {
  const system = withClub();
  const before = setOption(system, { name: "CHESS", drives: drives("SHARED", "CLUB") }, 5);
  changeSegment(system.master, "CLUB", { name: "C" });
  expect(system.menus.read("MENU1").options).toEqual(
    before.options.with(5, {
      ...before.options[5],
      drives: before.options[5].drives.with(1, driveOf("C")),
    }),
  );
  const operator = await openMenu(system);
  await operator.choose("81");
  expect(await operator.answer(3, "C")).toMatch(/OPTIONS USE IT[^]*MENU1 5 \(CHESS\)/);
});

test("a menu that is made from outside runs, has its editor, and takes no name that is in use", async () => {
  const system = startMenuSystem();
  system.menus.create("games", 'The "fun" \\ corner');
  setOption(system, { program: "GAMES,4" }, 5);
  const operator = await openMenu(system);
  expect(await operator.choose("5")).toContain("The 'fun' \\ corner");
  expect(await operator.choose("0")).toContain("MDZ MENU EDITOR GAMES");
  expect(await operator.answer("")).toContain(MENU_PROMPT);
  expect(await operator.choose("9")).toContain("= MENU ONE =");
  expect(() => system.menus.create("GOLD", "")).toThrow("has a file GOLD already");
  expect(() => system.menus.create("A B", "")).toThrow("letters and digits");
});
