// What operators do at terminals, told from each command and its answer, for the audit trail.
import { DiskError } from "#disk-store/formats/errors";
import { listEntries } from "#disk-store/formats/microdoz/directory";
import type { Segment } from "#disk-store/formats/segment-file";
import {
  Addressee,
  CARRY,
  changeSpool,
  CLOCK_BASE_YEAR,
  decodeFrame,
  deviceLocks,
  directoryPieces,
  diskAccess,
  DiskOperation,
  driveLock,
  FORMAT_FIRST_CALL,
  formatFloppy,
  guardedWrite,
  hardDriveSize,
  hardDriveUpkeep,
  LockBuffer,
  markPassword,
  SegmentOperation,
  segmentUpkeep,
  sendMessage,
  TableOperation,
  textOf,
  timeOfDay,
  undeleteFiles,
  UpkeepOperation,
  type Frame,
  type Message,
} from "#protocol";
import { runNow } from "#task";
import { isOperator } from "../../accounts/roles.ts";
import { plainLine } from "../devices/messages.ts";
import type { Slave } from "../slave.ts";
import type { MasterState } from "../state.ts";

type Deed = [action: string, detail: string];

interface Exchange extends Frame {
  readonly master: MasterState;
  readonly slave: Slave;
  readonly answer: Uint8Array;
}

/** Gives false for a command that changed nothing, or nothing that is worth an entry. */
type Describer = (exchange: Exchange) => Deed | false;

/** A save is many writes. Those to one place make one entry in this long. */
const REPEAT_MS = 60_000;
const WRITE = "Write to a segment";

const SEGMENT_ACTIONS = new Map<number, string>([
  [SegmentOperation.create, "Create a segment"],
  [SegmentOperation.remove, "Delete a segment"],
  [SegmentOperation.rename, "Rename a segment"],
  [SegmentOperation.setAccess, "Change a segment's access"],
  [SegmentOperation.grow, "Grow a segment"],
  [SegmentOperation.initialise, "Erase all of a segment's files"],
  [SegmentOperation.rebuildFile, "Make the SEGMENT file anew"],
]);

/** As the console's entries have them, less those that are blank. */
function listed(fields: Record<string, string | number | undefined>): string {
  return Object.entries(fields)
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}: ${value}`)
    .join(", ");
}

/** On the system's own segments the file matters: it may be a menu, the turnkeys or a program. */
function systemFileAt(
  { disks }: MasterState,
  segment: Segment,
  sector: number,
): string | undefined {
  if (segment.access !== "system" || segment.kind !== "microdoz") {
    return undefined;
  }
  return listEntries(runNow(disks.volume(segment).readDirectory()).bytes).find(
    ({ address, sectors }) => sector >= address && sector < address + sectors,
  )?.name;
}

function writeTo({ master, slave }: Exchange, logicalDrive: number, sector = 0): Deed | false {
  const { segment, drive } = master.diskTables.accessTo(slave, logicalDrive);
  if (segment?.access === "private" && segment.owner === slave.account.id) {
    return false;
  }
  const file = segment && systemFileAt(master, segment, sector);
  return [WRITE, segment ? listed({ segment: segment.name, file }) : listed({ drive })];
}

function describeWrite(exchange: Exchange): Deed | false {
  const { operation, logicalDrive, diskAddress } = diskAccess.read(exchange.command);
  const hasFailed = diskAccess.read(exchange.answer).flags & CARRY;
  return (
    operation !== DiskOperation.read && !hasFailed && writeTo(exchange, logicalDrive, diskAddress)
  );
}

function describeDirectoryChange(exchange: Exchange): Deed | false {
  const { total, logicalDrive } = directoryPieces.read(exchange.command);
  const isDone = total > 0 && directoryPieces.read(exchange.answer).error === 0;
  return isDone && writeTo(exchange, logicalDrive);
}

function describeSegmentChange({ command, answer }: Exchange): Deed | false {
  const { operation, name, newName, kind, access, sectors } = segmentUpkeep.read(command);
  const action = SEGMENT_ACTIONS.get(operation);
  const detail = listed({ segment: name, name: newName, kind, access, sectors });
  return action !== undefined && segmentUpkeep.read(answer).code === 0 && [action, detail];
}

function describeSpoolChange({ command, answer }: Exchange): Deed | false {
  const { operation, subject, value } = changeSpool.read(command);
  const isOfPrinter = operation === "pause" || operation === "resume";
  const deed: Deed = isOfPrinter
    ? ["Pause or resume a printer", `${operation} ${subject}`]
    : ["Change a print job", `${operation} ${subject} ${value || ""}`.trim()];
  return !changeSpool.read(answer).refused && deed;
}

function describeFormat({ command, answer }: Exchange): Deed | false {
  const { unit, track } = formatFloppy.read(command);
  const isStart = track === FORMAT_FIRST_CALL;
  return (
    isStart && formatFloppy.read(answer).code === 0 && ["Format a floppy", `drive: ${unit + 1}`]
  );
}

function describeDriveFormat({ command, answer }: Exchange): Deed | false {
  const { operation, drive } = hardDriveUpkeep.read(command);
  const isDone = operation === UpkeepOperation.format && hardDriveUpkeep.read(answer).code === 0;
  return isDone && ["Format a hard drive", listed({ drive })];
}

function describeDriveSize({ command, answer }: Exchange): Deed | false {
  const { drive, megabytes } = hardDriveSize.read(command);
  const isDone = megabytes !== 0 && hardDriveSize.read(answer).code === 0;
  return isDone && ["Add or resize a hard drive", listed({ drive, megabytes })];
}

function describeDriveLocks({ command, answer }: Exchange): Deed | false {
  const { operation, locks } = driveLock.read(command);
  const locked = [...locks].flatMap((holder, index) => (holder === 0 ? [] : [index + 1]));
  const isDone = operation === TableOperation.store && driveLock.read(answer).code === 0;
  return isDone && ["Set the drives' locks", `locked: ${locked.join(" ") || "none"}`];
}

function describeDeviceLocks({ command, answer }: Exchange): Deed | false {
  const { operation, buffer } = deviceLocks.read(command);
  const isStore = operation === TableOperation.store && buffer === LockBuffer.devices;
  return isStore && deviceLocks.read(answer).code === 0 && ["Set the devices' locks", ""];
}

function timeIn(command: Uint8Array): string {
  const { year, month, day, hour, minute } = timeOfDay.read(command);
  const padded = (part: number): string => String(part).padStart(2, "0");
  const date = [CLOCK_BASE_YEAR + year, month, day].map(padded).join("-");
  return `${date} ${padded(hour)}:${padded(minute)}`;
}

/** The answer is the time now, which shows whether the setting took. */
function describeClock({ command, answer }: Exchange): Deed | false {
  const isSet = timeOfDay.read(command).set && timeIn(command) === timeIn(answer);
  return isSet && ["Set the clock", `time: ${timeIn(answer)}`];
}

function describeMessage({ command, data, answer }: Exchange): Deed | false {
  const isToAll = sendMessage.read(command).to === Addressee.everyone;
  const isSent = sendMessage.read(answer).code === 0;
  return isToAll && isSent && ["Broadcast a message", `text: ${plainLine(textOf(data))}`];
}

function describePassword({ answer }: Exchange): Deed | false {
  return markPassword.read(answer).code === 0 && ["Set a menu option's password", ""];
}

function describeUndelete({ command, answer }: Exchange): Deed | false {
  const { starts, pattern } = undeleteFiles.read(command);
  const isStarted = starts && !undeleteFiles.read(answer).refused;
  return isStarted && ["Bring back erased files", listed({ pattern })];
}

const DESCRIBERS = new Map<number, Describer>([
  [diskAccess.number, describeWrite],
  [deviceLocks.number, describeDeviceLocks],
  [driveLock.number, describeDriveLocks],
  [timeOfDay.number, describeClock],
  [formatFloppy.number, describeFormat],
  [guardedWrite.number, describeWrite],
  [hardDriveUpkeep.number, describeDriveFormat],
  [sendMessage.number, describeMessage],
  [changeSpool.number, describeSpoolChange],
  [markPassword.number, describePassword],
  [segmentUpkeep.number, describeSegmentChange],
  [hardDriveSize.number, describeDriveSize],
  [directoryPieces.number, describeDirectoryChange],
  [undeleteFiles.number, describeUndelete],
]);

export class TerminalAudit {
  readonly #master: MasterState;
  /** When each slave's write to each place was last entered. Bounded by the places. */
  readonly #lastWrites = new WeakMap<Slave, Map<string, number>>();

  constructor(master: MasterState) {
    this.#master = master;
  }

  /** Call once the command's commit is made, and never within it. */
  observe(slave: Slave, frame: Frame, answer: Message): void {
    const deed = isOperator(slave) && this.#describe(slave, frame, answer);
    if (deed && !this.#isRepeat(slave, deed)) {
      const [action, detail] = deed;
      this.#master.audit?.(slave, action, detail);
    }
  }

  #describe(slave: Slave, frame: Frame, message: Message): Deed | false {
    const [number = 0, operation] = frame.command;
    // Reads are most of the traffic, so they cost no more than this.
    const isRead = number === diskAccess.number && operation === DiskOperation.read;
    const describe = DESCRIBERS.get(number);
    const answer = describe && !isRead && typeof message !== "string" && decodeFrame(message);
    try {
      return (
        !!answer && describe({ ...frame, master: this.#master, slave, answer: answer.command })
      );
    } catch (error) {
      if (error instanceof DiskError) {
        return [WRITE, "a drive that the slave has since given up"];
      }
      throw error;
    }
  }

  #isRepeat(slave: Slave, [action, place]: Deed): boolean {
    if (action !== WRITE) {
      return false;
    }
    const times = this.#lastWrites.get(slave) ?? new Map<string, number>();
    const now = performance.now();
    if (now - (times.get(place) ?? -Infinity) < REPEAT_MS) {
      return true;
    }
    this.#lastWrites.set(slave, times.set(place, now));
    return false;
  }
}
