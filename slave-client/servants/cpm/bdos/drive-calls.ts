// The calls about drives as a whole.
import { MAX_USER } from "#disk-store/formats/cpm/entry";
import type { Task } from "#task";
import type { Memory } from "../../../z80/index.ts";
import { headerAt } from "../bios/disk-parameters.ts";
import { DRIVE_COUNT } from "../bios/mounts.ts";
import type { UserArea } from "../files/user-area.ts";
import { Address } from "../memory-map.ts";
import { ASK, lowByte, type Handlers } from "./calls.ts";
import type { DiskSystem } from "./disk-system.ts";

/** What a login answers if there may be a $$$.SUB. */
export const HAS_DOLLAR_FILE = 0xff;

function* findDollarFile({ drive, user }: UserArea): Task<number> {
  const isThere = drive.entries.some(
    (entry) => entry.user === user && entry.paddedName.startsWith("$"),
  );
  return isThere ? HAS_DOLLAR_FILE : 0;
}

export function driveCalls(memory: Memory, disks: DiskSystem): Handlers {
  function* select(drive: number): Task<number> {
    const isNew = (disks.loginVector & (1 << drive)) === 0;
    disks.currentDrive = drive;
    // If there is no such drive, the error comes with the next call: see `Bdos`.
    if (!(yield* disks.mounts.find(drive))) {
      disks.missingDrive = drive;
      return 0;
    }
    disks.missingDrive = undefined;
    const answer = yield* disks.use(drive, findDollarFile);
    return isNew ? answer : 0;
  }

  return {
    *resetDisks() {
      yield* disks.resetDrives();
      disks.setDma(Address.defaultDma);
      return yield* select(disks.firstDrive);
    },
    selectDisk: (argument) => select(lowByte(argument)),
    *loginVector() {
      return disks.loginVector;
    },
    *currentDisk() {
      return disks.currentDrive % DRIVE_COUNT;
    },
    *setDma(address) {
      disks.setDma(address);
    },
    allocationVector: () =>
      disks.use(disks.currentDrive, function* ({ drive }, { header }) {
        yield* drive.refresh();
        return headerAt(memory, header).allocationVector;
      }),
    *writeProtect() {
      disks.protect(disks.currentDrive);
    },
    *readOnlyVector() {
      return disks.readOnlyVector;
    },
    diskParameters: () =>
      disks.use(disks.currentDrive, function* (_, { header }) {
        return headerAt(memory, header).parameters;
      }),
    *userNumber(argument) {
      if (lowByte(argument) === ASK) {
        return disks.user;
      }
      disks.user = argument & MAX_USER;
      return 0;
    },
    resetDrives: (vector) => disks.resetDrives(vector),
  };
}
