// The functions that look at the machine, its files and the interpreter itself.
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { Cost } from "../costs.ts";
import { Interruption } from "../errors.ts";
import { RandomFile } from "../files/random.ts";
import { SECTOR_SIZE } from "../files/sequential.ts";
import { Address } from "../memory/pointers.ts";
import type { Runtime } from "../runtime.ts";
import { asPoint } from "../terminal/graphics.ts";
import {
  asAddress,
  asByte,
  asInteger,
  integer,
  asSingle,
  single,
  string,
  truth,
  Type,
  whole,
  type Value,
} from "../values.ts";
import type { BuiltIns } from "./built-in.ts";

function freeMemory({ pointers }: Runtime): Value {
  return single(pointers.stack - pointers.free);
}

function free(runtime: Runtime, kind: Value): Value {
  if (kind.type !== Type.string) {
    return freeMemory(runtime);
  }
  runtime.strings.collectGarbage();
  return single(runtime.strings.room);
}

function* waitingKey(runtime: Runtime): Task<Value> {
  const { host, memory, stack, isBreakEnabled } = runtime;
  const loopPositions = (): number[] =>
    stack
      .loops()
      .map(
        ({ variable, step }) =>
          asSingle(runtime.load(variable.type, variable.address)) * Math.sign(step),
      );
  const key = memory.readByte(Address.lastKey) || (yield* host.keyboard.pollKey(loopPositions));
  memory.writeByte(Address.lastKey, 0);
  if (key === Key.break && isBreakEnabled) {
    throw new Interruption();
  }
  return string(key === 0 ? "" : String.fromCharCode(key));
}

function lastRecord({ buffers }: Runtime, number: Value): Value {
  const open = buffers.get(asInteger(number));
  const recordLength = open instanceof RandomFile ? open.recordLength : SECTOR_SIZE;
  return whole(Math.ceil(open.file.size / recordLength));
}

export const machineFunctions: BuiltIns = {
  MEM: { counts: [0], apply: freeMemory },
  FRE: { counts: [1], apply: free },
  ERR: { counts: [0], apply: ({ memory }) => integer(memory.readByte(Address.errorCode)) },
  ERL: { counts: [0], apply: ({ pointers }) => single(pointers.errorLine) },
  INKEY$: { counts: [0], apply: waitingKey },
  TIME$: { counts: [0], apply: ({ host }) => string(host.dateAndTime()) },
  PEEK: { counts: [1], apply: ({ host }, at) => integer(host.peek(asAddress(at))) },
  WPEEK: { counts: [1], apply: ({ memory }, at) => integer(memory.readWord(asAddress(at))) },
  INP: { counts: [1], apply: ({ host }, port) => integer(host.readPort(asByte(port))) },
  POS: { counts: [1], apply: ({ screen }) => integer(screen.column) },
  LPOS: { counts: [1], apply: ({ printer }) => integer(printer.column) },
  POINT: {
    counts: [2],
    cost: Cost.graphicsPoint,
    apply: ({ host }, x, y) => truth(host.screen.isLit(...asPoint(host.screen, x, y))),
  },
  EOF: { counts: [1], apply: ({ buffers }, at) => truth(buffers.get(asInteger(at)).isAtEnd) },
  LOC: { counts: [1], apply: ({ buffers }, at) => whole(buffers.get(asInteger(at)).location) },
  LOF: { counts: [1], apply: lastRecord },
};
