// Every lock that a slave holds, whatever its kind, and how an operator breaks it.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { listEntries } from "#disk-store/formats/microdoz/directory";
import type { Extent } from "#disk-store/formats/segment-file";
import { LOCKED_FOR_FORMATTING } from "#protocol";
import { runNow } from "#task";
import type { Account } from "../accounts/accounts.ts";
import type { Slave } from "../master/slave.ts";
import type { MasterState } from "../master/state.ts";

export const LOCK_KINDS = [
  "file",
  "lease",
  "segment",
  "writer",
  "drive",
  "device",
  "table",
] as const;

export interface Lock {
  readonly kind: (typeof LOCK_KINDS)[number];
  /** Tells it from the holder's other locks of that kind. */
  readonly key: number | string;
  readonly holder: Slave;
  /** What is locked, in words. */
  readonly subject: string;
  /** The other slaves that have the same thing open or assigned. */
  readonly others: readonly Slave[];
  release(): void;
}

const TABLE_NAMES: Readonly<Record<keyof MasterState["tableLocks"], string>> = {
  diskTable: "the disk table",
  devices: "the I/O lock table",
  userBuffer: "the programs' lock buffer",
  drives: "the drive lock table",
};

/** It names the holder, so that a late request cannot break the next slave's lock. */
export function idOf({ kind, key, holder }: Lock): string {
  return `slave${holder.number}-${kind}-${key}`;
}

export function nameOfPlace(master: MasterState, place: Extent): string {
  return master.catalogue.findContaining(place)?.name ?? `drive ${place.drive}`;
}

function nameOfFile(master: MasterState, drive: number, address: number): string {
  const place = { drive, offset: address, sectors: 1 };
  const segment = master.catalogue.findContaining(place);
  let name = `the file at sector ${address}`;
  try {
    if (segment?.kind === "microdoz") {
      const entries = listEntries(runNow(master.disks.volume(segment).readDirectory()).bytes);
      name = entries.find((entry) => segment.offset + entry.address === address)?.name ?? name;
    }
  } catch (error) {
    if (!(error instanceof DiskError)) {
      throw error;
    }
  }
  return `${name} on ${nameOfPlace(master, place)}`;
}

function* fileLocks(master: MasterState, holder: Slave): Generator<Lock> {
  for (const { handle, drive, address, openers } of master.fileLocks.lockedBy(holder)) {
    yield {
      kind: "file",
      key: handle,
      holder,
      subject: nameOfFile(master, drive, address),
      others: [...new Set(openers)].filter((opener) => opener !== holder),
      release: () => master.fileLocks.unlock(holder, handle),
    };
  }
}

/** Being a CP/M segment's one writer counts as a lock only while it keeps someone else to reading. */
function* segmentLocks(master: MasterState, holder: Slave): Generator<Lock> {
  const { diskTables, catalogue } = master;
  const seen = new Set<string>();
  for (const entry of diskTables.entriesOf(holder).filter((entry) => entry !== undefined)) {
    const segment = catalogue.findContaining(entry);
    const others = [...new Set(diskTables.assignmentsOn(entry, holder).map(({ slave }) => slave))];
    const isWriter = master.writeRules.loneWriterOf(segment) === holder;
    const key = `${entry.drive}-${entry.offset}`;
    if (!seen.has(key) && (entry.exclusive || (isWriter && others.length > 0))) {
      seen.add(key);
      yield {
        kind: entry.exclusive ? "segment" : "writer",
        key,
        holder,
        subject: nameOfPlace(master, entry),
        others,
        release: () =>
          diskTables.weaken(
            holder,
            entry,
            entry.exclusive ? { exclusive: false } : { readOnly: true },
          ),
      };
    }
  }
}

function* leases(master: MasterState, holder: Slave): Generator<Lock> {
  const { diskTables, catalogue, sharers, sharedSegments } = master;
  const segments = diskTables
    .entriesOf(holder)
    .flatMap((entry) => (entry && catalogue.findContaining(entry)) ?? []);
  for (const segment of new Map(segments.map((each) => [each.name, each])).values()) {
    const lessees = sharers.lesseesOn(segment);
    const { holding } = lessees.find(({ slave }) => slave === holder) ?? {};
    for (const key of holding?.files.keys() ?? []) {
      const file = sharedSegments.historyOf(segment).state.map.files.get(key);
      yield {
        kind: "lease",
        key: `${segment.drive}-${segment.offset}-${Buffer.from(key).toString("hex")}`,
        holder,
        subject: `${file?.name ?? "a new file"} on ${segment.name}`,
        others: lessees
          .filter((other) => other.slave !== holder && other.holding.files.has(key))
          .flatMap(({ slave }) => slave ?? []),
        release: () => holding?.loseFile(key),
      };
    }
  }
}

function* driveLocks(master: MasterState, holder: Slave): Generator<Lock> {
  for (const { drive, value, setBy } of master.driveLocks.save()) {
    const isFormatting = value === LOCKED_FOR_FORMATTING;
    // An operator may have locked the drive for a slave that is not there.
    if (holder.number === (master.slaves.has(value) ? value : setBy)) {
      yield {
        kind: "drive",
        key: drive,
        holder,
        subject: `drive ${drive}${isFormatting ? ", for formatting" : ""}`,
        others: [],
        release() {
          if (master.formatter.save()?.drive === drive) {
            master.formatter.releaseAll(holder);
          }
          master.driveLocks.set(holder, drive, 0);
        },
      };
    }
  }
}

function* deviceLocks(master: MasterState, holder: Slave): Generator<Lock> {
  for (const device of master.devices.lockedBy(holder)) {
    const printer = master.spooler.printers.find((candidate) => candidate.device === device);
    yield {
      kind: "device",
      key: device,
      holder,
      subject: `device ${device}${printer ? ` (${printer.name})` : ""}`,
      others: [],
      release() {
        master.spooler.intake.release(holder, device);
        master.devices.takeBack(holder, device);
      },
    };
  }
}

function* tableLocks(master: MasterState, holder: Slave): Generator<Lock> {
  for (const [key, subject] of Object.entries(TABLE_NAMES)) {
    const lock = master.tableLocks[key as keyof typeof TABLE_NAMES];
    if (lock.isHeldBy(holder)) {
      const release = (): void => lock.releaseAll(holder);
      yield { kind: "table", key, holder, subject, others: [], release };
    }
  }
}

const FINDERS = [fileLocks, leases, segmentLocks, driveLocks, deviceLocks, tableLocks];

export function listLocks(master: MasterState): Lock[] {
  return [...master.slaves.values()]
    .sort((first, second) => first.number - second.number)
    .flatMap((holder) => FINDERS.flatMap((find) => [...find(master, holder)]));
}

/** The holder's program is not told, so its user is. */
export function breakLock(master: MasterState, id: string, by: Account): Lock {
  const lock = listLocks(master).find((candidate) => idOf(candidate) === id);
  if (!lock) {
    throw new RefusedError("missing", "That lock is no longer held.");
  }
  const { holder, subject } = lock;
  master.ledger.changeTogether(() => lock.release());
  const text = `${by.name} broke slave ${holder.number}'s lock on ${subject}.`;
  master.consoleLog.add({ source: "master", text });
  master.messages.inform(holder.account.id, "master", text);
  return lock;
}
