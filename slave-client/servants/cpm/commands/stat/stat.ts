// STAT, in all of its forms. `STAT VAL:` lists them.
import type { Task } from "#task";
import { ASK, Call } from "../../bdos/calls.ts";
import { CommandLine } from "../../ccp/command-line.ts";
import { NEW_LINE } from "../../characters.ts";
import { Fcb, WILDCARD } from "../../files/fcb.ts";
import type { Program } from "../../program.ts";
import { choiceIn, LOGICAL_DEVICES, withChoice } from "../devices.ts";
import { loggedInDrives, showCharacteristics, showRemaining, showSpace } from "./drive-reports.ts";
import { statFiles } from "./files.ts";

const FORMS = [
  "Temp R/O Disk: d:=R/O",
  "Set Indicator: d:filename.typ $R/O $R/W $SYS $DIR",
  "Disk Status  : DSK: d:DSK:",
  "User Status  : USR:",
  "Iobyte Assign:",
  ...LOGICAL_DEVICES.map(({ name, choices }) => `${name} = ${choices.join(" ")}`),
];

function* showDevices(program: Program): Task<void> {
  const ioByte = yield* program.call(Call.getIoByte);
  for (const device of LOGICAL_DEVICES) {
    yield* program.print(`${device.name} is ${choiceIn(ioByte, device)}${NEW_LINE}`);
  }
}

function* assignDevices(program: Program, assignments: string): Task<void> {
  let ioByte = yield* program.call(Call.getIoByte);
  for (const assignment of assignments.split(",")) {
    const [name, choice = ""] = assignment.split("=").map((part) => part.trim());
    const device = LOGICAL_DEVICES.find((candidate) => candidate.name === name);
    if (!device?.choices.includes(choice)) {
      return yield* program.print("Invalid Assignment");
    }
    ioByte = withChoice(ioByte, device, choice);
  }
  yield* program.call(Call.setIoByte, ioByte);
}

function* showUsers(program: Program, drive: number): Task<void> {
  yield* program.call(Call.selectDisk, drive);
  const entries = yield* program.search(Fcb.named(WILDCARD, ""));
  const users = new Set(entries.filter((entry) => entry.isFile).map((entry) => entry.user));
  yield* program.printLine(`Active User : ${yield* program.call(Call.userNumber, ASK)}`);
  yield* program.printLine(`Active Files: ${[...users].sort((a, b) => a - b).join(" ")}`);
}

function* protect(program: Program, drive: number, setting: string): Task<void> {
  if (setting !== "R/O") {
    return yield* program.print("Invalid Disk Assignment");
  }
  yield* program.call(Call.selectDisk, drive);
  yield* program.call(Call.writeProtect);
}

export function* stat(program: Program, tail: string): Task<void> {
  const line = new CommandLine(tail);
  const fcb = line.takeName();
  const drive = yield* program.driveOf(fcb);
  const keyword = line.take(":") ? fcb.fileName : undefined;

  if (tail === "") {
    yield* showSpace(program);
  } else if (keyword === "VAL") {
    yield* program.printLine(FORMS.join(NEW_LINE));
  } else if (keyword === "DEV") {
    yield* showDevices(program);
  } else if (keyword === "USR") {
    yield* showUsers(program, drive);
  } else if (keyword === "DSK") {
    for (const shown of fcb.drive === 0 ? yield* loggedInDrives(program) : [drive]) {
      yield* showCharacteristics(program, shown);
    }
  } else if (keyword !== undefined) {
    yield* assignDevices(program, tail);
  } else if (fcb.fileName !== "") {
    yield* statFiles(program, fcb, line.rest.trim().replace(/^\$/, ""));
  } else if (line.take("=")) {
    yield* protect(program, drive, line.rest.trim());
  } else {
    yield* showRemaining(program, drive);
  }
}
