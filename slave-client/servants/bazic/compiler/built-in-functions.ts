// Each entry compiles what stands between a function's parentheses.
import type { Task } from "#task";
import { fail, MAX_BYTE, whole } from "../errors.ts";
import { blocksOf, findFile } from "../files/directory.ts";
import { CONTROL_C } from "../host.ts";
import type { Arithmetic } from "../numbers/arithmetic.ts";
import { formatNumber } from "../numbers/format.ts";
import {
  arctangent,
  cosine,
  exponential,
  logarithm,
  sine,
  squareRoot,
} from "../numbers/transcendental.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { constant, type Value } from "./builder.ts";
import type { Context } from "./context.ts";
import { addressOf, reference } from "./references.ts";

type BuiltIn<Result> = (context: Context) => Value<Result>;

const NO_SUCH_FILE = -1;

function ofNumber<Result>(calculate: (runtime: Runtime, x: number) => Result): BuiltIn<Result> {
  return (context) => {
    const { runtime, build } = context;
    return build.derive([context.numericExpression()], (get) => () => calculate(runtime, get()));
  };
}

function ofString(calculate: (runtime: Runtime, text: string) => number): BuiltIn<number> {
  return (context) => {
    const { runtime, build } = context;
    return build.derive([context.stringExpression()], (get) => () => calculate(runtime, get()));
  };
}

function mathematical(calculate: (arithmetic: Arithmetic, x: number) => number): BuiltIn<number> {
  return ofNumber((runtime, x) => calculate(runtime.arithmetic, x));
}

function waiting<Result>(start: (runtime: Runtime, x: number) => Task<Result>): BuiltIn<Result> {
  return (context) =>
    context.build.awaited([context.numericExpression()], (x) => start(context.runtime, x));
}

function polling(question: "hasKey" | "takeControlC"): BuiltIn<number> {
  return waiting(function* (runtime, device) {
    if (yield* runtime.host.console[question](runtime.device(device).number)) {
      runtime.keyPolling.noteKey();
      return 1;
    }
    yield* runtime.keyPolling.noteEmptyPoll(runtime.stepsRun);
    return 0;
  });
}

function* outputStatus(runtime: Runtime, device: number): Task<number> {
  return Number(yield* runtime.host.console.canWrite(runtime.device(device).number));
}

function* inputCharacter(runtime: Runtime, device: number): Task<string> {
  const { host } = runtime;
  yield* runtime.channels.settle();
  const key = yield* host.console.readKey(runtime.device(device).number);
  return key === CONTROL_C && host.isControlCEnabled
    ? runtime.interruptStatement()
    : String.fromCharCode(key);
}

function examine({ host, addresses }: Runtime, address: number): number {
  addresses.toMemory(whole(address));
  return host.memory.readByte(whole(address));
}

/** Machine code may take or release a lock, or change the disk table, so files are settled first. */
function call(context: Context): Value<number> {
  const { host, channels, addresses } = context.runtime;
  const address = context.numericExpression();
  const argument = context.scanner.accept(",") ? context.numericExpression() : constant(0);
  return context.build.awaited([address, argument], function* (entry, de) {
    yield* channels.settle();
    addresses.toMemory();
    const result = yield* host.call(whole(entry), whole(de));
    addresses.fromMemory();
    return result;
  });
}

function fileType(context: Context): Value<number> {
  return context.build.awaited([context.stringExpression()], function* (fileName) {
    return (yield* findFile(context.runtime.host, fileName))?.entry.type ?? NO_SUCH_FILE;
  });
}

export const NUMERIC_FUNCTIONS: ReadonlyMap<string, BuiltIn<number>> = new Map(
  Object.entries({
    ABS: ofNumber((_, x) => Math.abs(x)),
    SGN: ofNumber((_, x) => Math.sign(x)),
    INT: ofNumber((_, x) => Math.floor(x)),
    SQRT: mathematical(squareRoot),
    SIN: mathematical(sine),
    COS: mathematical(cosine),
    ATN: mathematical(arctangent),
    LOG: mathematical(logarithm),
    EXP: mathematical(exponential),
    RND: ofNumber(({ random }, seed) => random.draw(seed)),
    LEN: ofString((_, text) => text.length),
    ASC: ofString((_, text) => (text === "" ? fail("OUT OF BOUNDS") : text.charCodeAt(0))),
    VAL: ofString(({ arithmetic }, text) => arithmetic.parse(text.trim())?.value ?? fail("INPUT")),
    FREE: ofNumber((runtime) => runtime.freeBytes),
    EXAM: ofNumber(examine),
    INP: ofNumber(({ host }, port) => host.readPort(whole(port) & MAX_BYTE)),
    CALL: call,
    ADDR: (context: Context) => addressOf(context, reference(context)),
    INSTAT: polling("hasKey"),
    PANIC: polling("takeControlC"),
    OUTSTAT: waiting(outputStatus),
    FILE: fileType,
    TYP: waiting(({ channels }, number) => channels.get(number).nextKind()),
    FILEPTR: ofNumber(({ channels }, number) => channels.get(number).position),
    FILESIZE: ofNumber(({ channels }, number) => blocksOf(channels.get(number).file.entry)),
  }),
);

export const STRING_FUNCTIONS: ReadonlyMap<string, BuiltIn<string>> = new Map(
  Object.entries({
    CHR$: ofNumber((_, code) => String.fromCharCode(whole(code) & MAX_BYTE)),
    STR$: ofNumber((runtime, x) =>
      formatNumber(x, runtime.defaultFormat, runtime.arithmetic.digits),
    ),
    INCHAR$: waiting(inputCharacter),
  }),
);
