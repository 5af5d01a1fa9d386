// INPUT and INPUT1.
import type { Task } from "#task";
import type { Context, Statements } from "../compiler/context.ts";
import { assignEither } from "../compiler/references.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { deviceClause } from "./print.ts";

/** What has been typed for one run of the statement. */
interface Reply {
  readonly device: number;
  readonly echoesReturn: boolean;
  prompt: string;
  /** Undefined when the next variable needs a new line. */
  rest?: string;
}

function* readLine(runtime: Runtime, reply: Reply): Task<string> {
  const device = runtime.device(reply.device);
  yield* runtime.channels.settle();
  yield* device.print(reply.prompt);
  reply.prompt = "??";
  const line =
    (yield* device.readLine(runtime.host.isControlCEnabled)) ?? runtime.interruptStatement();
  if (reply.echoesReturn) {
    yield* device.printLine();
  }
  return line;
}

/** A string takes the rest of the line, commas and all. */
function* takeString(runtime: Runtime, reply: Reply): Task<string> {
  const text = reply.rest ?? (yield* readLine(runtime, reply));
  reply.rest = undefined;
  return text;
}

function* takeNumber(runtime: Runtime, reply: Reply, isLast: boolean): Task<number> {
  const text = yield* takeString(runtime, reply);
  const constant = runtime.arithmetic.parse(text);
  const after = text.slice(constant?.length);
  const hasMore = !isLast && after.startsWith(",");
  if (constant?.value === undefined || (after !== "" && !hasMore)) {
    const device = runtime.device(reply.device);
    yield* device.finishLine();
    yield* device.printLine(" INPUT ERROR-RETYPE ");
    runtime.repeatStatement();
    return 0;
  }
  reply.rest = hasMore ? after.slice(1) : undefined;
  return constant.value;
}

function input(context: Context): void {
  const { runtime, scanner, build } = context;
  const echoesReturn = !scanner.accept("1");
  const device = deviceClause(context);
  const prompt = scanner.string();
  if (prompt !== undefined) {
    scanner.expect(",");
  }
  const reply = build.keep(
    build.apply([device], ({ number }): Reply => ({
      device: number,
      prompt: prompt ?? "?",
      echoesReturn,
    })),
  );
  scanner.list(() =>
    assignEither(
      context,
      () => {
        const isLast = scanner.peek() !== ",";
        return build.awaited([reply], (typed) => takeNumber(runtime, typed, isLast));
      },
      () => build.awaited([reply], (typed) => takeString(runtime, typed)),
    ),
  );
}

export const inputStatements: Statements = { INPUT: input };
