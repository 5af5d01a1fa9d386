// The calls about drives as a whole, and direct disk I/O.
import { MAX_USER } from "#disk-store/formats/cpm/entry";
import type { Task } from "#task";
import { ASK, Call, FAILED, lowByte, Vector } from "../cpm/index.ts";
import { TpmCall, type CallTables, type Tpm } from "./calls.ts";
import { writeExtendedTables, type DiskTables } from "./disk-tables.ts";

const DirectCode = { ok: 0, recordNotFound: 0x10, writeProtected: 0xc0, driveEmpty: 0xff } as const;

/** The retry count that a read or a write takes is of no use: the master does its own. */
type DirectOperation = (tpm: Tpm, hl: number) => Task<number>;

function setting(vector: number, parameterOf = (hl: number): number => hl): DirectOperation {
  return function* ({ cpm }, hl) {
    yield* cpm.bios.call(vector, parameterOf(hl));
    return DirectCode.ok;
  };
}

function transfer(vector: number): DirectOperation {
  return function* ({ cpm: { bios, disks } }) {
    const { drive } = bios.place;
    const mount = yield* disks.mounts.find(drive);
    if (!mount) {
      return DirectCode.driveEmpty;
    }
    if (vector === Vector.write && (mount.drive.isReadOnly || disks.isProtected(drive))) {
      return DirectCode.writeProtected;
    }
    return (yield* bios.call(vector)) === 0 ? DirectCode.ok : DirectCode.recordNotFound;
  };
}

function* selectDrive({ cpm }: Tpm, hl: number): Task<number> {
  const header = yield* cpm.bios.callForWord(Vector.selectDisk, lowByte(hl), 0);
  return header === 0 ? DirectCode.driveEmpty : DirectCode.ok;
}

/** By the code in E. */
const DIRECT_OPERATIONS: readonly DirectOperation[] = [
  setting(Vector.home),
  selectDrive,
  setting(Vector.setTrack),
  setting(Vector.setSector, lowByte),
  setting(Vector.setDma),
  transfer(Vector.read),
  transfer(Vector.write),
];

/** `call` logs the drive in, or reports that it is missing. */
function* describeCurrentDrive(tpm: Tpm, call: number): Task<DiskTables> {
  const { bdos, disks } = tpm.cpm;
  yield* bdos.perform(call, 0);
  return yield* disks.use(disks.currentDrive, function* (_, mount) {
    return writeExtendedTables(tpm, disks.currentDrive, mount);
  });
}

export const driveCalls: CallTables = {
  bothModes: {
    *[Call.resetDisks](_, { machine: { keyboard }, cpm, flags }) {
      flags.controlCTrap = undefined;
      // The CCP makes this call in CP/M mode, and keeps what is typed ahead.
      while (flags.isTpmMode && keyboard.hasKey && !keyboard.isTrapKeyNext) {
        keyboard.take();
      }
      return yield* cpm.bdos.perform(Call.resetDisks, 0);
    },
  },
  tpmMode: {
    *[Call.allocationVector](_, tpm) {
      const tables = yield* describeCurrentDrive(tpm, Call.allocationVector);
      return { hl: tables.allocationMap, ix: tables.parameters, iy: tables.header };
    },
    *[TpmCall.directDisk](code, tpm) {
      const { hl, ix, iy } = tpm.machine.registers;
      const operation = DIRECT_OPERATIONS[lowByte(code)];
      return { hl: operation ? yield* operation(tpm, hl) : FAILED, ix, iy };
    },
  },
  cpmMode: {
    *[Call.writeProtect](_, { cpm: { bdos, disks } }) {
      const drive = disks.currentDrive;
      const call = disks.isProtected(drive) ? Call.resetDrives : Call.writeProtect;
      return yield* bdos.perform(call, 1 << drive);
    },
    *[Call.diskParameters](_, tpm) {
      return (yield* describeCurrentDrive(tpm, Call.diskParameters)).parameters;
    },
    *[Call.userNumber](argument, { cpm, flags }) {
      const code = lowByte(argument);
      if (code === ASK) {
        return flags.highUser ?? cpm.disks.user;
      }
      flags.highUser = code > MAX_USER ? code : undefined;
      return code > MAX_USER ? 0 : yield* cpm.bdos.perform(Call.userNumber, code);
    },
  },
};
