// Statements that reach the board and MicroDoZ.
import type { Context, Statement, Statements } from "../compiler/context.ts";
import { fail, MAX_BYTE, whole } from "../errors.ts";
import type { Runtime } from "../runtime/runtime.ts";

function byteStore(store: (runtime: Runtime, place: number, byte: number) => void): Statement {
  return (context) => {
    const place = context.numericExpression();
    context.scanner.expect(",");
    context.build.step([place, context.numericExpression()], (getPlace, getByte) => () => {
      store(context.runtime, whole(getPlace()), whole(getByte()) & MAX_BYTE);
    });
  };
}

function dosCommand(context: Context): void {
  const { runtime } = context;
  const { host, channels, addresses } = runtime;
  context.build.task([context.stringExpression()], function* (command) {
    yield* channels.settle();
    addresses.toMemory();
    let failure: string | undefined;
    try {
      failure = yield* host.runCommand(command);
    } catch (leaving) {
      // The command has started another program, which must not inherit our locks.
      channels.abandon();
      throw leaving;
    }
    addresses.fromMemory();
    if (failure !== undefined) {
      // MicroDoZ's reason is shown only if the program is about to stop.
      if (!runtime.trap) {
        yield* runtime.device().finishLine();
        yield* runtime.device().printLine(failure);
      }
      fail("FILE");
    }
  });
}

export const machineStatements: Statements = {
  FILL: byteStore(({ host, addresses }, address, byte) => {
    addresses.toMemory(address);
    host.memory.writeByte(address, byte);
    addresses.fromMemory(address);
  }),
  OUT: byteStore(({ host }, port, byte) => host.writePort(port & MAX_BYTE, byte)),
  DOSCMD: dosCommand,
};
