// Whole boards that are away for longer than the grace time.
import { setImmediate } from "node:timers/promises";
import { beforeEach, expect, test } from "vitest";
import { bytesOf, textOf } from "#protocol";
import { addMenuSegment, driveOf, setOption } from "../../support/menus.ts";
import { jobsOf, printedTexts } from "../../support/printing.ts";
import { attachRaw } from "../../support/raw-slave.ts";
import { controlGraceTime, Lid } from "../../support/sleep.ts";
import { openTerminal, startSystem, TestTerminal } from "../../support/test-system.ts";
import { BazicTerminal, openBazic } from "../servants/bazic/bazic-terminal.ts";
import { diskOf, software } from "../servants/cpm/cpm-terminal.ts";

let endGraceTime: () => void;
beforeEach(() => void (endGraceTime = controlGraceTime()));

async function laptop(system = startSystem(), Terminal = (connect) => new TestTerminal(connect)) {
  const lid = new Lid(system);
  const terminal = Terminal(lid.connect);
  await terminal.untilWaiting();
  const { link } = terminal.slave.machine;
  return {
    system,
    lid,
    terminal,
    async sleep() {
      await lid.shut();
      await setImmediate();
      endGraceTime();
    },
    /** Gives what is shown until the board has its seat and waits for a key. */
    async wake() {
      const start = terminal.output.length;
      lid.open(link);
      // This makes it report its status, even if that ends up as it was.
      terminal.slave.type(new Uint8Array());
      await terminal.until(() => link.state === "attached" && !link.newSeat);
      await terminal.press("");
      return terminal.output.slice(start);
    },
  };
}

async function bazicLaptop(system = startSystem()) {
  const opened = await laptop(system, (connect) => new BazicTerminal(system, connect));
  await opened.terminal.type("BAZIC08,5");
  return opened;
}

/** Takes every seat that can be had, and gives up all but the sleeper's, which is number 1. */
async function takeItsSeat(system) {
  const crowd = [];
  while (!crowd.some(({ number }) => number === 1)) {
    crowd.push(await attachRaw(system, "bob"));
  }
  await Promise.all(crowd.slice(0, -1).map((slave) => slave.leave()));
}

function putOut({ master }) {
  master.slots.forEach((slot) => master.state.putOut(slot));
}

const WORDSTAR = ["WS.COM", "WSMSGS.OVR", "WSOVLY1.OVR"].map((name) => [
  name,
  software("skx/cpm-dist", `E/${name}`),
]);

test.skipIf(WORDSTAR.some(([, data]) => !data)).for(["kept", "taken", "written to"])(
  "an unsaved WordStar letter is saved after a sleep in which its place was %s",
  async (fate) => {
    const { system, terminal, sleep, wake } = await laptop(startSystem({ turnkey: "BOOTCPM" }));
    const disk = diskOf(system, "ALICE-C");
    disk.put(Object.fromEntries(WORDSTAR));
    await terminal.type("WS LETTER.TXT");
    await terminal.press("Dear club, ");
    await sleep();
    if (fate !== "kept") {
      await takeItsSeat(system);
    }
    if (fate === "written to") {
      disk.put({ "NEW.TXT": "Put here meanwhile.\n" });
    }
    expect((await wake()).includes("It is now slave 2.")).toBe(fate !== "kept");
    await terminal.press("nothing was lost.");
    await terminal.press("\x0bx");
    await terminal.until(() => terminal.output.endsWith("A>"));
    expect(textOf(disk.bytes("LETTER.TXT").map((byte) => byte & 0x7f))).toContain(
      "Dear club, nothing was lost.",
    );
    expect(fate !== "written to" || disk.text("NEW.TXT") === "Put here meanwhile.\n").toBe(true);
  },
);

test("a program that was never saved is saved from a new seat, and prints to its own tray", async () => {
  const { system, terminal, sleep, wake } = await bazicLaptop();
  await terminal.say('10 PRINT "STILL HERE"');
  await sleep();
  await takeItsSeat(system);
  terminal.slave.paste(bytesOf('PRINT #1,"MINE"\r'));
  await terminal.until(() => terminal.slave.machine.link.outstanding > 0);
  expect(await wake()).toContain("Your program goes on.\r\nIt is now slave 2.");
  await terminal.say("NSAVE KEPT");
  await terminal.say("SCR");
  expect(await terminal.say("CHAIN KEPT")).toBe("STILL HERE\n");
  await terminal.reset();
  expect((await printedTexts(system)).join("")).toBe("MINE\r\n");
  expect(jobsOf(system).map(({ slave }) => slave)).toEqual([2]);
});

const COUNTER = (pause: string) => `10 OPEN #1,"COUNT,2"
20 LOCK #1\\READ #1%0,N\\${pause}
30 WRITE #1%0,N+1\\UNLOCK #1\\PRINT N+1`;

test.for([true, false])(
  "a file's lock is lost only if anything was written meanwhile: %s",
  async (isWritten) => {
    const { system, terminal, sleep, wake } = await bazicLaptop();
    await terminal.say('CREATE "COUNT,2",2\\OPEN #1,"COUNT,2"\\WRITE #1,0\\CLOSE #1');
    await terminal.run(COUNTER('INPUT "",A$'));
    const bob = await openBazic({ system, account: "bob" });
    await bob.run(COUNTER("REM").split("\n")[0]);
    await sleep();
    if (isWritten) {
      expect(await bob.say(COUNTER("REM").replaceAll("\n", "\r"), "RUN")).toContain(" 1\n");
    } else {
      putOut(system);
    }
    expect((await wake()).includes("A file's lock was lost")).toBe(isWritten);
    expect(await terminal.say("")).toContain(isWritten ? "ERROR" : " 1\n");
    expect(await terminal.say("RUN", "")).toContain(" 2\n");
  },
);

test("a menu's segment comes back with its grant, but not to write on once its lock has lapsed", async () => {
  const system = startSystem();
  addMenuSegment(system);
  setOption(system, { drives: [driveOf("CLUB", true), null, null, null, null, null, null] });
  const { terminal, sleep, wake } = await laptop(system);
  terminal.slave.machine.link.submit({
    command: Uint8Array.of(32, 0, 9, 0, ...bytesOf("MENU1&".padEnd(28))),
  });
  await terminal.press("");
  await sleep();
  putOut(system);
  expect(await wake()).toBe("");
  await terminal.type("CR FIRST 2");
  await sleep();
  const files = system.files(system.operator, "CLUB");
  files.put("NOTE.txt", bytesOf("A"), {});
  expect(await wake()).toContain("CLUB may have changed under the program");
  await terminal.type("CR SECOND 2");
  expect(files.list().map(({ name }) => name)).toEqual(["FIRST", "NOTE.TXT"]);
});

test("a copy that was cut short is finished, and never writes over what was stored meanwhile", async () => {
  const { system, lid, terminal, wake } = await laptop(startSystem({ turnkey: "BOOTCPM" }));
  const disk = diskOf(system, "ALICE-C");
  disk.put({ "OLD.COM": new Uint8Array(20 * 1024).fill(1) });
  terminal.slave.machine.link.observer = {
    sent: ({ command }) => command[0] === 1 && command[1] === 1 && !lid.isShut && void lid.shut(),
    answered() {},
  };
  terminal.slave.paste(bytesOf("PIP NEW.COM=OLD.COM\r"));
  await lid.untilShut();
  terminal.slave.machine.link.observer = undefined;
  endGraceTime();
  putOut(system);
  const other = new Uint8Array(30 * 1024).fill(2);
  disk.put({ "OTHER.COM": other });
  await wake();
  expect(Buffer.compare(disk.bytes("NEW.COM"), disk.bytes("OLD.COM"))).toBe(0);
  expect(Buffer.compare(disk.bytes("OTHER.COM"), other)).toBe(0);
});

test("each frame takes effect once, wherever the board is cut off and put out", async () => {
  const { system, lid, terminal } = await bazicLaptop();
  await terminal.say('CREATE "COUNT,2",2\\OPEN #1,"COUNT,2"\\WRITE #1,0\\CLOSE #1');
  terminal.put(
    "TEST",
    `10 OPEN #1,"COUNT,2"\\FOR I=1 TO 40
20 LOCK #1\\READ #1%0,N\\WRITE #1%0,N+1\\UNLOCK #1\\PRINT #1,I
30 NEXT\\PRINT "TOTAL",N+1`,
  );
  const ended = terminal.type("CHAIN TEST").then(() => true);
  let cuts = 0;
  // Some of these fall while it is settling into its new seat.
  for (lid.messagesLeft = 3; !(await Promise.race([ended, lid.untilShut()])); cuts++) {
    endGraceTime();
    putOut(system);
    lid.messagesLeft = (cuts * 7) % 31;
    lid.open(terminal.slave.machine.link);
  }
  lid.messagesLeft = Infinity;
  expect(terminal.output).toContain("TOTAL 40");
  expect(cuts).toBeGreaterThan(20);
  await terminal.reset();
  const printed = (await printedTexts(system)).join("").trim().split(/\s+/);
  expect(printed).toEqual(Array.from({ length: 40 }, (_, index) => `${index + 1}`));
});

test("a CP/M copy is whole, wherever the board is cut off and put out", async () => {
  const { system, lid, terminal } = await laptop(startSystem({ turnkey: "BOOTCPM" }));
  const disk = diskOf(system, "ALICE-C");
  const data = new Uint8Array(60 * 1024).map((_, index) => index % 251);
  disk.put({ "OLD.COM": data });
  const ended = terminal.type("PIP NEW.COM=OLD.COM").then(() => true);
  let cuts = 0;
  for (lid.messagesLeft = 3; !(await Promise.race([ended, lid.untilShut()])); cuts++) {
    endGraceTime();
    putOut(system);
    lid.messagesLeft = (cuts * 7) % 41;
    lid.open(terminal.slave.machine.link);
  }
  expect(cuts).toBeGreaterThan(10);
  expect(Buffer.compare(disk.bytes("NEW.COM"), data)).toBe(0);
});

test("a board that finds the system full keeps its program and waits for a seat", async () => {
  const { system, lid, terminal, sleep, wake } = await bazicLaptop();
  await terminal.say("A=42");
  await sleep();
  const crowd = [];
  while (crowd.length < 16) {
    crowd.push(await attachRaw(system, "bob"));
  }
  lid.open(terminal.slave.machine.link);
  await terminal.until(() => terminal.slave.status.reason.includes("full"));
  expect(terminal.slave.status.link).toBe("reconnecting");
  await crowd[3].leave();
  expect(await wake()).toContain("It is now slave 5.");
  expect(await terminal.say("PRINT A")).toBe(" 42\n");
});

test("a reset while it was away boots it at the new seat", async () => {
  const { system, terminal, sleep, wake } = await laptop();
  await sleep();
  putOut(system);
  terminal.slave.reset();
  expect(await wake()).not.toContain("away");
  expect(await terminal.type("CR NEW 2")).toBe(
    await (await openTerminal(system, "bob")).type("CR NEW 2"),
  );
  expect(system.master.slots[0].formerDrives).toBeUndefined();
});
