// The calls that take an FCB, where TPM-II's differ from CP/M's.
import { At, ATTRIBUTE_BIT, MAX_FILE_RECORDS } from "#disk-store/formats/cpm/entry";
import type { Task } from "#task";
import {
  BdosError,
  Call,
  changeEach,
  checkNotReadOnly,
  FAILED,
  Fcb,
  FCB_SIZE,
  NEW_LINE,
  RecordCode,
  SECOND_NAME,
  WILDCARD,
} from "../cpm/index.ts";
import { TpmCall, type CallTables, type Tpm } from "./calls.ts";
import { setProtectionLevel } from "./protection.ts";

const ReadCode = { endOfFile: 1, unwrittenRecord: 2 } as const;
const WriteCode = { tooLarge: 1, protected: 3, directoryFull: 0xff } as const;

/** In the drive byte of a rename's second name. */
const SETS_LEVEL = 0x01;
const LEVEL_SHIFT = 5;

export function fcbAt({ machine }: Tpm, address: number): Fcb {
  return new Fcb(machine.memory.read(address, FCB_SIZE));
}

export function* endProgram({ cpm }: Tpm, reason: string): Task<never> {
  yield* cpm.console.print(NEW_LINE + reason);
  return cpm.console.reboot();
}

/** Undefined if there is no such file. */
export function* recordCountOf({ cpm: { disks } }: Tpm, file: Fcb): Task<number | undefined> {
  const fcb = Fcb.of(file.drive, file);
  const code = yield* disks.use(disks.driveOf(fcb), (area) => area.computeSize(fcb));
  return code === FAILED ? undefined : fcb.randomRecord;
}

function* make(address: number, tpm: Tpm): Task<number> {
  const { bdos } = tpm.cpm;
  const fcb = fcbAt(tpm, address);
  if (fcb.isAmbiguous || fcb.paddedName.startsWith(" ")) {
    yield* endProgram(tpm, "INVALID FILE NAME");
  }
  // A program that makes a later extent by hand is adding to its file.
  if (fcb.byteAt(At.extent) === 0) {
    yield* bdos.perform(Call.delete, address);
  }
  return yield* bdos.perform(Call.make, address);
}

/** Attributes stay as they were. A file that is given a level may have had any other. */
function rename(address: number, tpm: Tpm): Task<number> {
  const { disks } = tpm.cpm;
  const fcb = fcbAt(tpm, address);
  const request = fcb.byteAt(SECOND_NAME);
  // In CP/M mode, 01H there is the drive A: that programs and the CCP leave in a second name.
  const setsLevel = request & SETS_LEVEL && (tpm.flags.isTpmMode || request >> LEVEL_SHIFT > 0);
  return disks.use(disks.driveOf(fcb), (area) =>
    changeEach(area, fcb, (entry) => {
      if (setsLevel) {
        setProtectionLevel(entry, request >> LEVEL_SHIFT);
      } else {
        checkNotReadOnly(entry);
      }
      for (let position = At.name; position < At.extent; position++) {
        const code = fcb.second.byteAt(position);
        if (code !== WILDCARD) {
          entry.bytes[position] = code | (entry.byteAt(position) & ATTRIBUTE_BIT);
        }
      }
    }),
  );
}

function* read(address: number, tpm: Tpm): Task<number> {
  const before = fcbAt(tpm, address);
  const code = yield* tpm.cpm.bdos.perform(Call.readSequential, address);
  if (code !== RecordCode.noRecord) {
    return code;
  }
  const isInHole = before.position < ((yield* recordCountOf(tpm, before)) ?? 0);
  return isInHole ? ReadCode.unwrittenRecord : ReadCode.endOfFile;
}

function* write(address: number, tpm: Tpm): Task<number> {
  try {
    const code = yield* tpm.cpm.bdos.perform(Call.writeSequential, address);
    if (code !== RecordCode.noRecord) {
      return code;
    }
    const isAtLimit = fcbAt(tpm, address).position >= MAX_FILE_RECORDS;
    return isAtLimit ? WriteCode.tooLarge : WriteCode.directoryFull;
  } catch (error) {
    if (error instanceof BdosError && error.fault.endsWith("R/O")) {
      return WriteCode.protected;
    }
    throw error;
  }
}

export const fileCalls: CallTables = {
  bothModes: { [Call.make]: make, [Call.rename]: rename },
  tpmMode: {
    [Call.readSequential]: read,
    [Call.writeSequential]: write,
    [TpmCall.setAttributes]: (address, { cpm }) => cpm.bdos.perform(Call.setAttributes, address),
  },
};
