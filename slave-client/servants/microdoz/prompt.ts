// The boots, and the prompt that they lead to (MicroDoZ manual §2, §5.5).
import { LOGICAL_DRIVES, SYSTEM_DRIVE } from "#protocol";
import type { Task } from "#task";
import type { Routines } from "../../executive/executive.ts";
import { runCommands } from "./commands/index.ts";
import { attempt } from "./errors.ts";
import { CALL_ENTRY, Configure, LOCAL_STACK, MICRODOZ_START, PageZero } from "./memory-map.ts";
import type { MicroDoz } from "./microdoz.ts";
import { textAt } from "./text.ts";

const SIGN_ON = "MICRODOZ FOR MDZOS";
const JUMP = 0xc3;

const PROMPTS = {
  microdoz: ({ files }: MicroDoz): string => `${files.defaultDrive}>`,
  dos2000: (): string => "+",
};
type Prompt = keyof typeof PROMPTS;

function firstDrive({ executive }: MicroDoz): number {
  return LOGICAL_DRIVES.find((drive) => executive.drives.entry(drive)) ?? SYSTEM_DRIVE;
}

/** Takes the board back from a program, which may have spoiled page zero. */
function takeOver(doz: MicroDoz): void {
  const { machine, files, executive } = doz;
  machine.registers.sp = LOCAL_STACK;
  machine.memory.writeByte(PageZero.warmBoot, JUMP);
  machine.memory.writeWord(PageZero.warmBoot + 1, MICRODOZ_START);
  machine.memory.writeByte(PageZero.call, JUMP);
  machine.memory.writeWord(PageZero.call + 1, CALL_ENTRY);
  if (!LOGICAL_DRIVES.includes(files.defaultDrive)) {
    files.defaultDrive = firstDrive(doz);
  }
  machine.scheduler.forgetOtherRoutines();
  executive.servant = doz.servantNamed("MicroDoZ");
}

/** A failure is told, and ends the line. */
function* report(doz: MicroDoz, task: Task<void>): Task<void> {
  const failure = yield* attempt(task);
  if (failure) {
    doz.commandBuffer.takeRest();
    doz.machine.registers.sp = LOCAL_STACK;
    yield* doz.console.startLine();
    yield* doz.console.printLine(failure.message);
  }
}

function* keepTakingCommands(doz: MicroDoz, prompt: Prompt): Task<void> {
  function* takeLine(): Task<void> {
    yield* doz.console.releasePrinters();
    yield* doz.console.startLine();
    const line = yield* doz.executive.readAtPrompt(doz.readLine(PROMPTS[prompt](doz)));
    yield* runCommands(doz, line ?? "", "user");
  }
  for (;;) {
    yield* doz.machine.scheduler.offerRest(prompt);
    yield* report(doz, takeLine());
  }
}

/** Runs `firstLine`, and then what the user types after each prompt. */
export function* takeCommands(doz: MicroDoz, firstLine: string, prompt: Prompt): Task<void> {
  yield* report(doz, runCommands(doz, firstLine, "user"));
  yield* keepTakingCommands(doz, prompt);
}

function promptFrom(doz: MicroDoz, line: string): Task<void> {
  return takeCommands(doz, line, "microdoz");
}

function* signOnOrRun(doz: MicroDoz, line: string): Task<void> {
  if (line.trim() === "") {
    yield* doz.console.startLine();
    yield* doz.console.printLine(SIGN_ON);
  }
  yield* promptFrom(doz, line);
}

export function promptRoutines(doz: MicroDoz): Routines {
  const { machine, commandBuffer } = doz;
  const { memory } = machine;
  for (const prompt of Object.keys(PROMPTS) as Prompt[]) {
    doz.executive.sequels.set(prompt, () => keepTakingCommands(doz, prompt));
  }
  return {
    *"microdoz.cold-boot"() {
      memory.writeByte(PageZero.ioByte, 0);
      doz.files.defaultDrive = firstDrive(doz);
      takeOver(doz);
      const length = memory.readByte(Configure.turnkeyLength);
      yield* doz.console.startLine();
      yield* signOnOrRun(doz, commandBuffer.text || textAt(memory, Configure.turnkey, length));
    },
    *"microdoz.warm-boot"() {
      takeOver(doz);
      yield* signOnOrRun(doz, commandBuffer.takeRest());
    },
    *"microdoz.resident"() {
      const program = doz.residentProgram;
      doz.residentProgram = undefined;
      takeOver(doz);
      if (program) {
        yield* report(doz, program(doz));
      }
      yield* promptFrom(doz, commandBuffer.takeRest());
    },
  };
}
