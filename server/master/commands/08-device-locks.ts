import { deviceLocks, LOCK_BUFFER_SIZE, LockBuffer, TableCode, TableOperation } from "#protocol";
import type { TableLock } from "../locks/table-lock.ts";
import { REBOOT, type CommandHandler, type Request } from "./handler.ts";
import { fetchOrStore } from "./locked-table.ts";

interface SharedBuffer {
  readonly lock: TableLock;
  readonly contents: Uint8Array;
  readonly store: () => boolean;
}

function findBuffer({ master, slave, data }: Request, buffer: number): SharedBuffer | undefined {
  const { tableLocks, devices, userBuffer } = master;
  if (buffer === LockBuffer.devices) {
    const store = (): boolean => devices.storeLockTable(slave, data);
    return { lock: tableLocks.devices, contents: devices.lockTable, store };
  }
  if (buffer === LockBuffer.user) {
    const store = (): boolean => {
      userBuffer.write(data);
      return true;
    };
    return { lock: tableLocks.userBuffer, contents: userBuffer.read(), store };
  }
  return undefined;
}

export const deviceLocksHandler: CommandHandler = {
  number: deviceLocks.number,
  handle(request) {
    const { slave, command, data } = request;
    const { operation, buffer: bufferNumber } = deviceLocks.read(command);
    const buffer = findBuffer(request, bufferNumber);
    if (!buffer) {
      return deviceLocks.write(command, { code: TableCode.badArgument });
    }
    if (operation === TableOperation.store && data.length !== LOCK_BUFFER_SIZE) {
      return REBOOT;
    }
    const code = fetchOrStore(buffer.lock, slave, operation, buffer.store);
    deviceLocks.write(command, { code });
    const isFetched = operation === TableOperation.fetch && code === TableCode.ok;
    return isFetched ? Uint8Array.from(buffer.contents) : undefined;
  },
};
