// The operator watches the master's Z80 while two browser terminals use every one of its commands.
import { expect, test } from "vitest";
import { BrowserTerminal } from "./support/browser-terminal.ts";
import { eventually, openProfile } from "./support/chromium.ts";
import { openConsole } from "./support/console-page.ts";

/** What the terminals' work must have run: at least one routine of each of Commands 0 to 15. */
const ROUTINES = `boot_me read_sector disk_size open_lock lock_file return_user
  fetch_disk_table store_disk_table search_disk_table fetch_user_buffer store_user_buffer
  fetch_drive_locks store_drive_locks force_boot lock_disk_table time_of_day format_floppy do_input
  printer_release`.split(/\s+/);

/** The executive's handles send the commands that no statement does. B is spare memory. */
const PROGRAM = [
  "10 B=40000",
  '20 CREATE "TALLY",2\\OPEN #1,"TALLY"\\LOCK #1\\WRITE #1,7\\CLOSE #1',
  "30 X=CALL(61494)+CALL(61510,B)+CALL(61516,B)+CALL(61519,B)+CALL(61522,B)",
  "40 X=CALL(61531)+CALL(61498)\\FILL B,7\\X=CALL(61528,B)+CALL(61501)",
  "50 FILL B+1,0\\FILL B,12\\X=CALL(61528,B)\\FILL B,2\\X=CALL(61528,B)",
  '60 INPUT#5,"WHO IS THERE? ",N$\\PRINT "THE MASTER SAYS ",N$',
];

test("an operator sits at the master's CRT, and sees all 16 commands pass through its Z80", async () => {
  const { master, page, desk } = await openConsole("master");
  const crt = desk.card("CRT");
  const open = async (name) =>
    BrowserTerminal.open(await openProfile(master.url), master.invite(name).url);
  const [ada, bob] = [await open("ada"), await open("bob")];
  await desk.untilShown(crt, "SLAVE 2 BOOTED");

  await bob.type("FORMATFD 1 512 MICRODOZ");
  await bob.type("Y");
  await bob.type("ASSIGN 3=FLOPPY1\\LI 3");
  await bob.bootCpm();
  await bob.type("PIP LST:=CON:");
  await bob.type("A LINE FOR THE PRINTER");
  await bob.press("Control+z");
  await bob.untilPrompt("A>");

  await ada.type("BAZIC10,5");
  await ada.untilShown("READY");
  for (const line of [...PROGRAM, "RUN"]) {
    await ada.type(line);
  }
  await desk.untilShown(crt, "WHO IS THERE?");
  await bob.type("EXIT");
  await bob.untilPrompt("1>");
  await page.bringToFront();
  await crt.locator(".xterm-screen").click();
  await page.keyboard.type("GRACE\n");
  await ada.untilShown("THE MASTER SAYS GRACE");

  await eventually(() => desk.card("Routines").locator("dt").allInnerTexts()).toEqual(
    expect.arrayContaining(ROUTINES),
  );
  await desk.untilShown(desk.card("Z80"), "Halted at next_task");
  await desk.untilShown(desk.card("Latest commands"), "do_input");
  await desk.photograph("master");

  await page.reload();
  await desk.untilShown(crt, "GRACE");
});
