// Data files and their locks.
import { encodeNumber, encodeString } from "#disk-store/formats/bazic/data-items";
import { FileType, MAX_FILE_TYPE } from "#disk-store/formats/microdoz/directory";
import type { Task } from "#task";
import { constant, lookedUp, type Value } from "../compiler/builder.ts";
import type { Context, Statements } from "../compiler/context.ts";
import { assignEither, assignNumber, numericReference } from "../compiler/references.ts";
import { MAX_BYTE, MAX_WORD, whole } from "../errors.ts";
import type { Channel } from "../files/channel.ts";
import { blocksOf, createFile, destroyFile } from "../files/directory.ts";
import type { Runtime } from "../runtime/runtime.ts";

/** Two blocks to each sector of the largest segment. */
const MAX_BLOCKS = 2 * MAX_WORD;

/** Waits grow and are uneven, so that slaves who want the same lock do not keep meeting. */
const FIRST_RETRY_MS = 20;
const LONGEST_RETRY_MS = 250;

function channelNumber(context: Context): Value<number> {
  context.scanner.expect("#");
  return context.numericExpression();
}

function optional(context: Context, mark: string, otherwise: number): Value<number> {
  return context.scanner.accept(mark) ? context.numericExpression() : constant(otherwise);
}

/** `#n` or `#n%position`. */
function channelClause(context: Context): Value<Channel> {
  const { runtime, scanner, build } = context;
  const number = build.keep(channelNumber(context));
  const channel = lookedUp(() => runtime.channels.get(number.get()));
  build.emit(channel.get);
  if (scanner.accept("%")) {
    build.action([channel, context.numericExpression()], (open, position) => open.seek(position));
  }
  return channel;
}

function create(context: Context): void {
  const fileName = context.stringExpression();
  context.scanner.expect(",");
  const size = context.numericExpression();
  const fileType = optional(context, ",", FileType.bazicData);
  context.build.task([fileName, size, fileType], (name, blocks, type) => {
    const shape = { blocks: whole(blocks, MAX_BLOCKS), type: whole(type, MAX_FILE_TYPE) };
    return createFile(context.runtime.host, name, shape);
  });
}

function open(context: Context): void {
  const { runtime, scanner, build } = context;
  const number = channelNumber(context);
  const fileType = optional(context, "%", FileType.bazicData);
  scanner.expect(",");
  const opening = build.awaited(
    [number, fileType, context.stringExpression()],
    function* (index, type, name) {
      return blocksOf((yield* runtime.channels.open(index, name, whole(type))).file.entry);
    },
  );
  const size = build.keep(opening);
  if (scanner.accept(",")) {
    assignNumber(context, numericReference(context), size);
  }
}

export function readFile(context: Context): void {
  const { runtime, scanner, build } = context;
  const channel = channelClause(context);
  while (scanner.accept(",")) {
    if (scanner.accept("&")) {
      const byte = build.awaited([channel], (from) => from.readByte());
      assignNumber(context, numericReference(context), byte);
    } else {
      assignEither(
        context,
        () => build.awaited([channel], (from) => from.readNumber(runtime.arithmetic.digits)),
        () => build.awaited([channel], (from) => from.readString()),
      );
    }
  }
}

function itemToWrite(context: Context): Value<Uint8Array> {
  const { runtime, scanner, build } = context;
  if (scanner.accept("&")) {
    return build.apply([context.numericExpression()], (x) => Uint8Array.of(whole(x, MAX_BYTE)));
  }
  return scanner.isAtString
    ? build.apply([context.stringExpression()], encodeString)
    : build.apply([context.numericExpression()], (x) => encodeNumber(x, runtime.arithmetic.digits));
}

function write(context: Context): void {
  const { scanner, build } = context;
  const channel = channelClause(context);
  while (scanner.accept(",")) {
    if (scanner.accept("NOENDMARK")) {
      return;
    }
    build.task([channel, itemToWrite(context)], (to, bytes) => to.write(bytes));
  }
  build.task([channel], (to) => to.writeEndmark());
}

function* waitForLock(runtime: Runtime, number: number): Task<void> {
  let longest = FIRST_RETRY_MS;
  while (!(yield* runtime.channels.tryLock(number))) {
    yield* runtime.sleep(1 + runtime.host.random() * longest);
    longest = Math.min(2 * longest, LONGEST_RETRY_MS);
  }
}

function lock(context: Context): void {
  const { runtime, scanner, build } = context;
  const number = channelNumber(context);
  if (!scanner.accept(",")) {
    return build.task([number], (index) => waitForLock(runtime, index));
  }
  const isTaken = build.awaited([number], (index) => runtime.channels.tryLock(index));
  assignNumber(context, numericReference(context), build.apply([isTaken], Number));
}

export const fileStatements: Statements = {
  CREATE: create,
  DESTROY: (context) =>
    context.build.task([context.stringExpression()], (name) =>
      destroyFile(context.runtime.host, name),
    ),
  OPEN: open,
  CLOSE: (context) =>
    context.build.task([channelNumber(context)], (index) => context.runtime.channels.close(index)),
  WRITE: write,
  LOCK: lock,
  UNLOCK: (context) =>
    context.build.task([channelNumber(context)], (index) => context.runtime.channels.unlock(index)),
};
