// LI (MicroDoZ manual §2.1).
import { sizeOf } from "#disk-store/formats/microdoz/density";
import { FileType, type Entry } from "#disk-store/formats/microdoz/directory";
import { fitsPattern, visibleEntries } from "#disk-store/formats/microdoz/names";
import { BLOCK_SIZE } from "#disk-store/formats/north-star-block";
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { hex } from "../../../hex.ts";
import type { Console } from "../console.ts";
import { Configure } from "../memory-map.ts";
import { CARRIAGE_RETURN, CONTROL_C } from "../text.ts";
import type { Invocation } from "./command.ts";

const CONSOLE_DEVICE = 0;

function describe(entry: Entry): string {
  return [
    // Another user chose the name, so it must not send codes to this user's CRT.
    entry.name.replace(/[^ -~]/g, "?").padEnd(8),
    String(entry.address).padStart(6),
    String(sizeOf(entry) / BLOCK_SIZE).padStart(7),
    entry.doubleDensity ? "D" : "S",
    String(entry.type).padStart(3),
    entry.type === FileType.machineCode ? hex(entry.detail, 4) : "    ",
    entry.readOnly ? "R/O" : "   ",
    entry.system ? "SYSTEM" : "      ",
    "AF",
    String(entry.attribute).padStart(2),
  ].join(" ");
}

/** Waits for a key. Pasted text is meant for the prompt, unless it is an answer to the question. */
function* isPastedTextNext({ keyboard }: Machine): Task<boolean> {
  yield* keyboard.awaitKey();
  const key = keyboard.peek();
  return keyboard.isNextPasted && key !== CARRIAGE_RETURN && key !== CONTROL_C;
}

/** False if the user has had enough. */
function* turnPage(console: Console, machine: Machine): Task<boolean> {
  if (machine.hasViewer === false) {
    return true;
  }
  yield* console.print("PRESS RETURN TO CONTINUE", CONSOLE_DEVICE);
  let key: number | undefined;
  while (key !== CARRIAGE_RETURN && key !== CONTROL_C) {
    const isCommandNext =
      console.inputDevice === CONSOLE_DEVICE && (yield* isPastedTextNext(machine));
    key = isCommandNext ? CARRIAGE_RETURN : yield* console.readKey();
  }
  yield* console.printLine("", CONSOLE_DEVICE);
  return key === CARRIAGE_RETURN;
}

export function* listDirectory({ doz, args }: Invocation): Task<void> {
  const { console, files, machine } = doz;
  const device = args.skip("#") ? args.device() : console.outputDevice;
  const drive = args.hasNumber ? args.drive() : files.defaultDrive;
  const pattern = args.skip(",") ? args.name() : "";
  args.end();

  const hidesSystemFiles = machine.memory.readByte(Configure.hidesSystemFiles) !== 0;
  const entries = visibleEntries(yield* files.directory(drive), files.attribute).filter(
    (entry) => fitsPattern(entry.name, pattern) && !(entry.system && hidesSystemFiles),
  );
  // The question takes the page's last line. A printer is not kept waiting.
  const pageLength =
    device === CONSOLE_DEVICE ? machine.memory.readByte(Configure.linesPerPage) - 1 : 0;
  for (const [index, entry] of entries.entries()) {
    const isPageFull = pageLength > 0 && index > 0 && index % pageLength === 0;
    if ((isPageFull && !(yield* turnPage(console, machine))) || (yield* console.isInterrupted())) {
      return;
    }
    yield* console.printLine(describe(entry), device);
  }
}
