// Calls 0 to 12.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { Vector, vectorAddress, type Bios } from "../bios/bios.ts";
import { Address } from "../memory-map.ts";
import { ASK, lowByte, type Handlers } from "./calls.ts";
import type { Console } from "./console.ts";
import { LineEditor } from "./line-editor.ts";

const VERSION = 0x0022;
const ASK_STATUS = 0xfe;
const END_OF_STRING = "$".charCodeAt(0);
const MEMORY_SIZE = 0x10000;

/** Call 10's buffer. */
export const LineBuffer = { room: 0, length: 1, text: 2 } as const;

/** Answers call 10 in the keyboard's place while it has lines, as XSUB does. */
export type LineSource = () => Task<string | undefined>;

export function characterCalls(
  machine: Machine,
  bios: Bios,
  console: Console,
  suppliedLine: LineSource,
): Handlers {
  const { memory } = machine;

  function* readLine(room: number): Task<ArrayLike<number>> {
    const line = (yield* suppliedLine())?.slice(0, room);
    if (line === undefined) {
      return yield* new LineEditor(console).read(room);
    }
    yield* console.print(`${line}\r`);
    return bytesOf(line);
  }

  return {
    *systemReset() {
      machine.jump(vectorAddress(Vector.warmBoot, bios.map));
    },
    *consoleInput() {
      const code = yield* console.read();
      yield* console.echo(code);
      return code;
    },
    consoleOutput: (argument) => console.write(lowByte(argument)),
    readerInput: () => bios.call(Vector.reader),
    *punchOutput(argument) {
      yield* bios.call(Vector.punch, lowByte(argument));
    },
    *listOutput(argument) {
      yield* bios.call(Vector.list, lowByte(argument));
    },
    *directConsole(argument) {
      const code = lowByte(argument);
      if (code !== ASK && code !== ASK_STATUS) {
        yield* bios.call(Vector.consoleOutput, code);
        return 0;
      }
      const status = yield* bios.call(Vector.consoleStatus);
      return code === ASK && status !== 0 ? yield* console.read() : status;
    },
    *getIoByte() {
      return memory.readByte(Address.ioByte);
    },
    *setIoByte(argument) {
      memory.writeByte(Address.ioByte, lowByte(argument));
    },
    *printString(start) {
      for (let offset = 0; offset < MEMORY_SIZE; offset++) {
        const code = memory.readByte(start + offset);
        if (code === END_OF_STRING) {
          break;
        }
        yield* console.write(code);
      }
    },
    *readLine(buffer) {
      const line = yield* readLine(Math.max(memory.readByte(buffer + LineBuffer.room), 1));
      memory.writeByte(buffer + LineBuffer.length, line.length);
      memory.write(buffer + LineBuffer.text, line);
    },
    // The manuals say FFH, but CP/M 2.2 answers 1, and that is what programs were tried against.
    *consoleStatus() {
      return (yield* console.hasKey()) ? 1 : 0;
    },
    *version() {
      return VERSION;
    },
  };
}
