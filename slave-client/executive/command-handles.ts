// The handles that each send one command to the master (MDZ/OS manual §6.3). Those that baZic
// calls take their argument in DE and answer in HL.
import {
  bootMe,
  COMMAND_SIZE,
  deviceLocks,
  dispatchIo,
  DOUBLE_DENSITY,
  DRIVE_LOCK_COUNT,
  driveLock,
  FileLockCode,
  fileLocking,
  FileLockOperation,
  forceBoot,
  LOCK_BUFFER_SIZE,
  LockBuffer,
  printerRelease,
  returnUser,
  TableCode,
  TableOperation,
} from "#protocol";
import type { Task } from "#task";
import type { Executive, Routines } from "./executive.ts";
import { Handle } from "./handles.ts";

/** What has been printed must reach the master before one of these does. */
const DEVICE_COMMANDS = [deviceLocks, dispatchIo, printerRelease, forceBoot, bootMe].map(
  ({ number }) => number,
);

export function commandRoutines(executive: Executive): Routines {
  const { machine, drives } = executive;
  const { registers, memory } = machine;

  /** The answer is also left in the FIFO buffer, where a program may look at it. */
  function* send(
    command: Uint8Array,
    data?: Uint8Array,
  ): Task<{ command: Uint8Array; data: Uint8Array }> {
    if (DEVICE_COMMANDS.includes(command[0] ?? 0)) {
      executive.devices.finishPrinting();
    }
    const answer = yield* machine.link.exchange(command, data);
    memory.write(Handle.fifoBuffer, answer.command);
    return answer;
  }

  function answerFileLock(code: number, result: number): void {
    registers.hl = code === FileLockCode.ok ? result : code;
    machine.setFlag("carry", code !== FileLockCode.ok);
  }

  function* openLock(): Task<void> {
    const entry = drives.entry(registers.a & ~DOUBLE_DENSITY);
    if (!entry || registers.de >= entry.sectors) {
      return answerFileLock(FileLockCode.badAddress, 0);
    }
    const address = entry.offset + registers.de;
    const answer = yield* send(
      fileLocking.create({ operation: FileLockOperation.open, drive: entry.drive, address }),
    );
    const { code, openedHandle } = fileLocking.read(answer.command);
    answerFileLock(code, openedHandle);
  }

  function* changeLock(operation: number): Task<void> {
    const answer = yield* send(fileLocking.create({ operation, handle: registers.de }));
    answerFileLock(fileLocking.read(answer.command).code, 0);
  }

  function* moveBuffer(operation: number, buffer: number): Task<void> {
    const isStore = operation === TableOperation.store;
    const data = isStore ? memory.read(registers.de, LOCK_BUFFER_SIZE) : undefined;
    const answer = yield* send(deviceLocks.create({ operation, buffer }), data);
    memory.write(registers.de, answer.data);
    registers.hl = deviceLocks.read(answer.command).code;
  }

  function* moveDriveLocks(operation: number): Task<void> {
    const answer = yield* send(
      driveLock.create({ operation, locks: memory.read(registers.de, DRIVE_LOCK_COUNT) }),
    );
    const { code, locks } = driveLock.read(answer.command);
    if (operation === TableOperation.fetch && code === TableCode.ok) {
      memory.write(registers.de, locks);
    }
    registers.hl = code;
  }

  return {
    "executive.reboot": () => executive.reboot(),
    "executive.open-lock": openLock,
    "executive.lock-file": () => changeLock(FileLockOperation.lock),
    "executive.unlock-file": () => changeLock(FileLockOperation.unlock),
    "executive.close-file": () => changeLock(FileLockOperation.close),
    "executive.fetch-device-buffer": () => moveBuffer(TableOperation.fetch, LockBuffer.devices),
    "executive.fetch-user-buffer": () => moveBuffer(TableOperation.fetch, LockBuffer.user),
    "executive.store-device-buffer": () => moveBuffer(TableOperation.store, LockBuffer.devices),
    "executive.store-user-buffer": () => moveBuffer(TableOperation.store, LockBuffer.user),
    "executive.fetch-drive-locks": () => moveDriveLocks(TableOperation.fetch),
    "executive.store-drive-locks": () => moveDriveLocks(TableOperation.store),
    *"executive.return-user"() {
      const { slave } = returnUser.read((yield* send(returnUser.create())).command);
      registers.a = slave;
      registers.hl = slave;
    },
    *"executive.direct-command"() {
      const answer = yield* send(memory.read(registers.de, COMMAND_SIZE));
      memory.write(registers.de, answer.command);
    },
  };
}
