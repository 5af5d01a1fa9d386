// The statements that declare variables, set them and clear them.
import { Token } from "#disk-store/formats/superbasic/tokens";
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { fail } from "../errors.ts";
import { evaluate, evaluateNext, takePlace, takeSubscripts } from "../expressions/evaluate.ts";
import { takeFunctionName, takeName } from "../expressions/names.ts";
import { asOffset } from "../expressions/string-functions.ts";
import { takeUsrSlot } from "../expressions/usr.ts";
import { Address, STACK_MARGIN } from "../memory/pointers.ts";
import type { Runtime, Statement, Statements } from "../runtime.ts";
import { Char, isLetter } from "../text-cursor.ts";
import {
  asAddress,
  asByte,
  asIntegerIn,
  MAX_INTEGER,
  MAX_STRING_LENGTH,
  Type,
  type Text,
} from "../values.ts";

export function* assignment(runtime: Runtime): Task<void> {
  const place = yield* takePlace(runtime);
  runtime.text.expect(Token["="]);
  runtime.assign(place, yield* evaluate(runtime));
}

export function* takeStringDescriptor(runtime: Runtime): Task<number> {
  const { type, address } = yield* takePlace(runtime);
  return type === Type.string ? address : fail("typeMismatch");
}

/** Changes a string where it lies, which may be a file's buffer, but never in the program. */
function* overwrite(
  runtime: Runtime,
  descriptor: number,
  change: (old: Text, given: Text) => string,
): Task<void> {
  const { strings, program, memory, text } = runtime;
  text.expect(Token["="]);
  const given = yield* evaluate(runtime);
  const old = strings.read(descriptor);
  const changed = change(old, given.type === Type.string ? given : fail("typeMismatch"));
  if (program.contains(strings.addressOf(descriptor))) {
    strings.store(descriptor, changed);
  } else {
    memory.write(strings.addressOf(descriptor), bytesOf(changed));
  }
}

function* replaceMiddle(runtime: Runtime): Task<void> {
  const { text } = runtime;
  text.expect(Char.open);
  const descriptor = yield* takeStringDescriptor(runtime);
  const offset = asOffset(yield* evaluateNext(runtime));
  const count = text.accept(Char.comma) ? asByte(yield* evaluate(runtime)) : MAX_STRING_LENGTH;
  text.expect(Char.close);
  yield* overwrite(runtime, descriptor, ({ value: old, address }, given) => {
    if (offset >= old.length) {
      fail("illegalCall");
    }
    // A string that is copied into itself, a character at a time, repeats its start.
    const repeats = offset > 0 && given.address === address && !runtime.program.contains(address!);
    const source = repeats ? "".padEnd(old.length, old.slice(0, offset)) : given.value;
    const part = source.slice(0, Math.min(count, given.value.length, old.length - offset));
    return old.slice(0, offset) + part + old.slice(offset + part.length);
  });
}

function justify(pad: "padStart" | "padEnd"): Statement {
  return function* (runtime) {
    const descriptor = yield* takeStringDescriptor(runtime);
    yield* overwrite(runtime, descriptor, ({ value: { length } }, given) =>
      given.value.slice(0, length)[pad](length),
    );
  };
}

function* dimension(runtime: Runtime): Task<void> {
  const { text, variables } = runtime;
  do {
    const name = takeName(runtime);
    if (text.peek() === Char.open) {
      variables.dimension(name, yield* takeSubscripts(runtime));
    } else {
      variables.findOrCreate(name);
    }
  } while (text.accept(Char.comma));
}

function declareLetters(type: Type): Statement {
  return ({ text, memory }) => {
    const takeLetter = (): number => (isLetter(text.peek()) ? text.take() : fail("syntax"));
    do {
      const first = takeLetter();
      const last = text.accept(Token["-"]) ? takeLetter() : first;
      if (last < first) {
        fail("syntax");
      }
      memory.fill(Address.letterTypes + first - Char.a, last - first + 1, type);
    } while (text.accept(Char.comma));
  };
}

function* define(runtime: Runtime): Task<void> {
  const { text, memory, variables } = runtime;
  if (text.accept(Token.USR)) {
    const slot = takeUsrSlot(text);
    text.expect(Token["="]);
    memory.writeWord(slot, asAddress(yield* evaluate(runtime)));
    return;
  }
  text.expect(Token.FN);
  runtime.forbidDirect();
  memory.writeWord(variables.findOrCreate(takeFunctionName(runtime)), text.address);
  text.skipStatement();
}

/** MULTIDOS manual, "Model 4 & Max-80 BASIC": there CLEAR n leaves the variables alone. */
function resizeStringSpace({ pointers, strings, stack }: Runtime, stackTop: number): void {
  strings.collectGarbage();
  if (stackTop < pointers.free + STACK_MARGIN) {
    fail("outOfMemory");
  }
  if (stackTop > pointers.nextString) {
    fail("outOfStringSpace");
  }
  pointers.stackTop = stackTop;
  stack.clear();
}

function* clear(runtime: Runtime): Task<void> {
  const { text, pointers, hasAddedKeywords } = runtime;
  let stackTop = pointers.stackTop;
  if (!text.isAtStatementEnd) {
    const size = yield* evaluate(runtime);
    if (hasAddedKeywords) {
      return resizeStringSpace(runtime, pointers.top - asAddress(size));
    }
    stackTop = pointers.top - asIntegerIn(size, 0, MAX_INTEGER);
  }
  // A program may have poked the top of memory below the stack.
  stackTop = Math.min(stackTop, pointers.top);
  if (stackTop < pointers.variables + STACK_MARGIN) {
    fail("outOfMemory");
  }
  yield* runtime.buffers.closeAll();
  pointers.stackTop = stackTop;
  runtime.clearVariables();
}

export const assignmentStatements: Statements = {
  LET: assignment,
  MID$: replaceMiddle,
  LSET: justify("padEnd"),
  RSET: justify("padStart"),
  DIM: dimension,
  DEFINT: declareLetters(Type.integer),
  DEFSNG: declareLetters(Type.single),
  DEFDBL: declareLetters(Type.double),
  DEFSTR: declareLetters(Type.string),
  DEF: define,
  CLEAR: clear,
};
