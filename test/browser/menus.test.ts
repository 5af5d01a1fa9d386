import { expect, test } from "vitest";
import { setOption } from "../support/menus.ts";
import { startTestMaster } from "../support/running-master.ts";
import { BrowserTerminal } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";

test("an operator makes a segment and an option with a password, and a user enters by it", async () => {
  const master = await startTestMaster();
  setOption(master.system, { name: "" });
  const profile = await openProfile(master.url);
  async function join(name: string, role: "operator" | "user") {
    master.system.accounts.add(name, role);
    const terminal = new BrowserTerminal(await profile.newPage());
    await terminal.page.goto(master.invite(name).url);
    await terminal.untilShown("Press a number");
    return terminal;
  }

  const olive = await join("olive", "operator");
  await olive.press("8");
  await olive.untilShown("= SYSTEM UTILITIES =");
  await olive.type("12\nCLUB\n2\n512\n2\n");
  await olive.untilShown("DONE.");
  await olive.type("\n909\n1\nCLUB ROOM\n5\nCLUB\nN\n12\n1\n2\nsesame\nsesame\n");
  await olive.untilShown("ITEM 9 IS SAVED.");

  const ada = await join("ada", "user");
  expect(await ada.text()).toMatch(/9 {2}CLUB ROOM +PASSWORD/);
  await ada.type("9barley");
  await ada.untilShown("That is not the password.");
  await ada.type("9sesame");
  await ada.untilPrompt("A>");
  await eventually(() => ada.readout("drive")).toBe("A: CLUB");
  await ada.drop({ "minutes.txt": "All were present.\n" });
  await ada.untilNotice("Put MINUTES.TXT on A: CLUB.");
  await ada.type("TYPE MINUTES.TXT");
  await ada.untilShown("All were present.");
  await ada.type("EXIT");
  await ada.untilShown("= MENU ONE =");
});
