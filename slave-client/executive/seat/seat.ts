// Settles into a new seat, after the master has put this board out. The program knows nothing of
// it: its requests wait while the drives and locks that can still be had are taken again.
import {
  bitOfDrive,
  blockOutput,
  decodeDiskTable,
  deviceOfSlave,
  DEVICES_PER_SLAVE,
  dispatchIo,
  FileLockCode,
  fileLocking,
  FileLockOperation,
  keepMyPlace,
  lockDiskTable,
  LOGICAL_DRIVES,
  printerRelease,
  recallDrives,
  slaveOfDevice,
  TableCode,
  type DiskTableEntry,
} from "#protocol";
import { waitUntil, type Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { NewSeat } from "../../board/master-link.ts";
import type { Executive } from "../executive.ts";
import { Handle } from "../handles.ts";
import type { DriveStatus } from "../logical-drives.ts";
import { Holdings, type OpenFile } from "./holdings.ts";

const HEADING = "While this terminal was away, its place was needed. Your program goes on.";

/** The master gives no file this handle. */
const NO_HANDLE = 0;

interface Recalled {
  readonly entries: readonly DiskTableEntry[];
  /** Logical drives, as is `lost`. */
  readonly written: readonly number[];
  readonly lost: readonly number[];
}

function drivesIn(bits: number): number[] {
  return LOGICAL_DRIVES.filter((drive) => bits & bitOfDrive(drive));
}

export class Seat {
  readonly #executive: Executive;
  readonly #holdings: Holdings;
  #newSeat: NewSeat | undefined;
  #settling: Task<void> | undefined;
  /** What the master had said of each drive before the board was put out. */
  #formerStatuses: (DriveStatus | undefined)[] | undefined;
  /** The number that the requests in the backlog have for this slave. */
  #number: number | undefined;

  constructor(executive: Executive) {
    const { link } = executive.machine;
    this.#executive = executive;
    this.#holdings = new Holdings(link, executive.drives);
    link.gate = this.#holdings;
  }

  /** For each of the board's pauses. A drop on the way makes the seat new again. */
  tend(): void {
    const { link } = this.#executive.machine;
    if (link.newSeat !== this.#newSeat) {
      this.#newSeat = link.newSeat;
      this.#executive.devices.finishPrinting();
      this.#settling = link.newSeat && this.#settle(link.newSeat);
    }
    const settling = this.#settling;
    if (settling && link.ahead(() => settling.next()).done) {
      this.#newSeat = undefined;
      this.#settling = undefined;
      link.settleIn();
    }
  }

  carry(state: Carrier): void {
    state.require(!this.#executive.machine.link.newSeat, "The board is settling into a new seat.");
    state.parts({ holdings: this.#holdings });
  }

  *#settle({ formerNumber }: NewSeat): Task<void> {
    const { machine, user } = this.#executive;
    const { link } = machine;
    yield* waitUntil(() => link.isQuiet);
    yield* this.#executive.sharing.join();
    // A board that is still booting has nothing to take back.
    const news = user ? yield* this.#takeBack() : [];
    this.#renumber(this.#number ?? formerNumber);
    if (user && link.slaveNumber !== formerNumber) {
      news.unshift(`It is now slave ${link.slaveNumber}.`);
    }
    if (news.length > 0) {
      machine.screen.interject(`\r\n${[HEADING, ...news].join("\r\n")}\r\n`);
    }
    yield* link.exchange(keepMyPlace.create());
    this.#formerStatuses = undefined;
    this.#number = undefined;
  }

  /** Everything that a board takes again is taken here. Gives the news for its user. */
  *#takeBack(): Task<string[]> {
    const executive = this.#executive;
    const holdings = this.#holdings;
    this.#formerStatuses ??= LOGICAL_DRIVES.map((drive) => executive.drives.status(drive));
    const { lost } = yield* this.#storeTableAgain();
    for (const file of holdings.files) {
      yield* this.#reopen(file);
    }
    // Asked only now, so that nobody can write unnoticed before the locks are held again.
    const { written } = yield* this.#recall();
    const news = LOGICAL_DRIVES.flatMap((drive) =>
      this.#checkDrive(drive, lost.includes(drive), written.includes(drive)),
    );
    for (const file of holdings.files) {
      file.isLockLost ||= file.isLocked && written.length > 0;
    }
    if (holdings.files.some((file) => file.isLockLost)) {
      news.push("A file's lock was lost, so the program cannot write until it lets that lock go.");
    }
    holdings.lostDrives = holdings.lockedDrives;
    news.push(...holdings.lostDrives.map((drive) => `The lock on drive ${drive} was lost.`));
    return [...new Set(news)];
  }

  *#recall(): Task<Recalled> {
    const { command, data } = yield* this.#executive.machine.link.exchange(recallDrives.create());
    const { writtenDrives, lostDrives } = recallDrives.read(command);
    return {
      entries: decodeDiskTable(data),
      written: drivesIn(writtenDrives),
      lost: drivesIn(lostDrives),
    };
  }

  /** The table's lock is taken first, since `assign` would wait for it on the program's alarm. */
  *#storeTableAgain(): Task<Recalled> {
    const { machine, drives } = this.#executive;
    for (;;) {
      const recalled = yield* this.#recall();
      const { command } = yield* machine.link.exchange(lockDiskTable.create());
      const table = new Map(recalled.entries.map((entry, index) => [index + 1, entry]));
      if (lockDiskTable.read(command).code === TableCode.ok && (yield* drives.assign(table))) {
        return recalled;
      }
    }
  }

  *#reopen(file: OpenFile): Task<void> {
    const { link } = this.#executive.machine;
    const { drive, address } = file;
    const opening = fileLocking.create({ operation: FileLockOperation.open, drive, address });
    const { code, openedHandle } = fileLocking.read((yield* link.exchange(opening)).command);
    file.handle = code === FileLockCode.ok ? openedHandle : NO_HANDLE;
    if (file.isLocked && !file.isLockLost) {
      const locking = fileLocking.create({
        operation: FileLockOperation.lock,
        handle: file.handle,
      });
      const { command } = yield* link.exchange(locking);
      file.isLockLost = fileLocking.read(command).code !== FileLockCode.ok;
    }
  }

  #checkDrive(drive: number, isLost: boolean, isWritten: boolean): string[] {
    const { drives } = this.#executive;
    const former = this.#formerStatuses?.[drive - 1];
    const present = drives.status(drive);
    const name = former?.segmentName || `The disk on logical drive ${drive}`;
    if (isLost) {
      return [`${name} is locked, changed or gone, and is no longer assigned.`];
    }
    if (present?.readOnly) {
      return former?.readOnly ? [] : [`${name} is now read-only: another terminal writes to it.`];
    }
    if (isWritten && drives.entry(drive)?.exclusive) {
      this.#holdings.fencedDrives.add(drive);
      return [`${name} may have changed under the program, which must save on another drive.`];
    }
    return [];
  }

  /** A printout that was on its way must reach this user's tray, and not the old seat's. */
  #renumber(former: number | undefined): void {
    const { machine, drives, user } = this.#executive;
    const { slaveNumber: slave = 0, backlog } = machine.link;
    const moved = (device: number): number =>
      slaveOfDevice(device) === former ? deviceOfSlave(slave, device % DEVICES_PER_SLAVE) : device;
    for (const { command } of backlog) {
      const layout = [dispatchIo, blockOutput, printerRelease].find(
        ({ number }) => number === command[0],
      );
      layout?.write(command, { device: moved(layout.read(command).device) });
      if (layout === dispatchIo) {
        dispatchIo.write(command, { slave });
      }
    }
    this.#number = slave;
    this.#executive.user = user && { ...user, slave };
    if (user && drives.isExecutiveInMemory) {
      machine.memory.writeByte(Handle.user, slave);
    }
  }
}
