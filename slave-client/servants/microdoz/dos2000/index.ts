// DOS2000 (MicroDoZ manual §6): the routines behind North Star DOS's jump table at 2000H.
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import type { Routine } from "../../../board/scheduler.ts";
import type { Routines } from "../../../executive/executive.ts";
import type { DirectoryBuffer } from "../calls/directory-buffer.ts";
import { input, output, panic } from "../calls/io.ts";
import { transferSectors } from "../calls/sectors.ts";
import { runCommands } from "../commands/index.ts";
import { MAX_DEVICE, onLocalStack } from "../console.ts";
import { attempt, type Failure } from "../errors.ts";
import { MAX_COMMAND_LENGTH } from "../memory-map.ts";
import type { MicroDoz } from "../microdoz.ts";
import { takeCommands } from "../prompt.ts";
import { textAt } from "../text.ts";
import { look } from "./look.ts";

const Table = {
  /** Programs put their own addresses in these two jumps. */
  hardError: 0x2019,
  badArguments: 0x202c,
  /** 0 runs the stored command. */
  auto: 0x2030,
  storedCommand: 0x2031,
} as const;

const DRIVE_MASK = 0x07;

export function dos2000Routines(doz: MicroDoz, buffer: DirectoryBuffer): Routines {
  const { machine, console, files, commandBuffer } = doz;
  const { registers, memory } = machine;
  let lastFailure: Failure | undefined;
  doz.executive.carried.dos2000 = {
    carry: (state) => (lastFailure = state.value("lastFailure", lastFailure)),
  };

  /** A failure does not return: it goes to the error jump for its kind. */
  function diskRoutine(work: () => Task<void>): Routine {
    return function* () {
      lastFailure = yield* onLocalStack(machine, attempt(work()));
      if (lastFailure) {
        registers.a = lastFailure.code;
        machine.setFlag("carry", true);
        machine.jump(
          lastFailure.code < DiskCode.fileProtected ? Table.hardError : Table.badArguments,
        );
      }
    };
  }

  function enter(firstLine: string, complaint?: string): never {
    console.inputDevice = 0;
    console.outputDevice = 0;
    return doz.runResident(function* () {
      if (complaint) {
        yield* console.startLine();
        yield* console.printLine(complaint);
      }
      yield* takeCommands(doz, firstLine, "dos2000");
    });
  }

  function storedCommand(): string {
    const address = memory.readWord(Table.storedCommand);
    return memory.readByte(Table.auto) === 0 ? textAt(memory, address, MAX_COMMAND_LENGTH) : "";
  }

  return {
    *"dos2000.start"() {
      if (doz.executive.drives.entry(1)) {
        files.defaultDrive = 1;
      }
      enter(commandBuffer.takeRest() || storedCommand());
    },
    *"dos2000.restart"() {
      enter(commandBuffer.takeRest());
    },
    *"dos2000.error"() {
      commandBuffer.takeRest();
      enter("", lastFailure?.message ?? "FILE ERROR");
    },
    "dos2000.output": () => output(doz, registers.a & MAX_DEVICE),
    "dos2000.input": () => input(doz, registers.a & MAX_DEVICE),
    "dos2000.panic": () => panic(doz),
    "dos2000.look": diskRoutine(() => look(machine, buffer)),
    "dos2000.write-directory": diskRoutine(function* () {
      yield* buffer.write();
      machine.setFlag("carry", false);
    }),
    "dos2000.transfer": diskRoutine(function* () {
      yield* transferSectors(doz, registers.c);
      machine.setFlag("carry", false);
    }),
    "dos2000.list": diskRoutine(function* () {
      yield* runCommands(doz, `LI#${registers.l & MAX_DEVICE} ${registers.a & DRIVE_MASK}`);
      machine.setFlag("carry", false);
    }),
  };
}
