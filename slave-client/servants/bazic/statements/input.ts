// INPUT and INPUT1.
import type { Task } from "#task";
import type { Context, Statements } from "../compiler/context.ts";
import { assignEither } from "../compiler/references.ts";
import type { Device } from "../runtime/devices.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { deviceClause } from "./print.ts";

/** What has been typed for one run of the statement. */
class Reply {
  readonly #runtime: Runtime;
  readonly #device: Device;
  readonly #echoesReturn: boolean;
  #prompt: string;
  /** Undefined when the next variable needs a new line. */
  #rest: string | undefined;

  constructor(runtime: Runtime, device: Device, prompt: string, echoesReturn: boolean) {
    this.#runtime = runtime;
    this.#device = device;
    this.#prompt = prompt;
    this.#echoesReturn = echoesReturn;
  }

  /** A string takes the rest of the line, commas and all. */
  *string(): Task<string> {
    const text = this.#rest ?? (yield* this.#readLine());
    this.#rest = undefined;
    return text;
  }

  *number(isLast: boolean): Task<number> {
    const text = yield* this.string();
    const constant = this.#runtime.arithmetic.parse(text);
    const after = text.slice(constant?.length);
    const hasMore = !isLast && after.startsWith(",");
    if (constant?.value === undefined || (after !== "" && !hasMore)) {
      yield* this.#device.finishLine();
      yield* this.#device.printLine(" INPUT ERROR-RETYPE ");
      this.#runtime.repeatStatement();
      return 0;
    }
    this.#rest = hasMore ? after.slice(1) : undefined;
    return constant.value;
  }

  *#readLine(): Task<string> {
    yield* this.#runtime.channels.settle();
    yield* this.#device.print(this.#prompt);
    this.#prompt = "??";
    const { isControlCEnabled } = this.#runtime.host;
    const line =
      (yield* this.#device.readLine(isControlCEnabled)) ?? this.#runtime.interruptStatement();
    if (this.#echoesReturn) {
      yield* this.#device.printLine();
    }
    return line;
  }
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
    build.apply([device], (from) => new Reply(runtime, from, prompt ?? "?", echoesReturn)),
  );
  scanner.list(() =>
    assignEither(
      context,
      () => {
        const isLast = scanner.peek() !== ",";
        return build.awaited([reply], (typed) => typed.number(isLast));
      },
      () => build.awaited([reply], (typed) => typed.string()),
    ),
  );
}

export const inputStatements: Statements = { INPUT: input };
