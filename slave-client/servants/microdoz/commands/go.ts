// JP, GO and the implied GO (MicroDoZ manual §2.5, §2.6).
import { RefusedError } from "#disk-store/formats/errors";
import { readContents, sizeOf } from "#disk-store/formats/microdoz/density";
import { FileType } from "#disk-store/formats/microdoz/directory";
import type { Task } from "#task";
import { hex } from "../../../hex.ts";
import type { FoundFile } from "../files.ts";
import { IO_SECTION, MICRODOZ_START, PageZero } from "../memory-map.ts";
import type { Invocation } from "./command.ts";

export function unknownCommand(word: string): RefusedError {
  return new RefusedError("missing", `There is no command or program ${word}. HELP lists them`);
}

/** The program gets a stack just below MicroDoZ, and a RET from it leads to the warm boot. */
function start({ doz, line, args }: Invocation, address: number, code: ArrayLike<number>): never {
  const { machine, commandBuffer } = doz;
  const { registers, memory } = machine;
  registers.hl = commandBuffer.handOver(line, args.rest);
  memory.write(address, code);
  registers.sp = MICRODOZ_START - 2;
  memory.writeWord(registers.sp, PageZero.warmBoot);
  return machine.jump(address);
}

function* loadAndStart(invocation: Invocation, { volume, entry }: FoundFile): Task<void> {
  const { name, type, detail: address } = entry;
  if (type !== FileType.machineCode) {
    throw new RefusedError("forbidden", `${name} is of type ${type}, and GO needs type 1`);
  }
  if (address === IO_SECTION) {
    throw new RefusedError("forbidden", `${name} is an overlay: load it with OLAY1 or OLAY2`);
  }
  if (address + sizeOf(entry) > MICRODOZ_START) {
    const limit = hex(MICRODOZ_START, 4);
    throw new RefusedError("no-room", `${name} does not fit below MicroDoZ, at ${limit}`);
  }
  start(invocation, address, yield* readContents(volume, entry));
}

export function* jumpToProgram(invocation: Invocation): Task<void> {
  const address = invocation.args.hex("address");
  invocation.args.end();
  start(invocation, address, []);
}

export function* go(invocation: Invocation): Task<void> {
  yield* loadAndStart(invocation, yield* invocation.doz.files.find(invocation.args.fileName()));
}

/** Returns only if there is no such program. */
export function* impliedGo(invocation: Invocation): Task<void> {
  const program = yield* invocation.doz.files.findProgram(invocation.args.fileName());
  if (program) {
    yield* loadAndStart(invocation, program);
  }
}
