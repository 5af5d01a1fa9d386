// The disk controller, which is the guard. JOEMAST works out a physical place; the controller judges
// the latched slave's right to it, whatever the Z80 believes. A slave's sectors go straight between
// the disk and its FIFO, so the Z80's memory never holds anybody's data.
import { DiskError } from "#disk-store/formats/errors";
import { overlaps, SYSTEM_SEGMENT, type Extent } from "#disk-store/formats/segment-file";
import { SEGMENT_FORMATS } from "#disk-store/formats/segment-formats";
import { UNWRITTEN } from "#disk-store/sqlite/stored-sectors";
import {
  diskAccess,
  diskAccessFields as asked,
  DiskCode,
  DiskOperation,
  DOUBLE_DENSITY,
  FLOPPY_DRIVES,
  HARD_DRIVES,
  SECTOR_SIZE,
  storeDiskTable,
} from "#protocol";
import type { Access } from "../access/disk-tables.ts";
import { catchDiskError, reachDrive } from "../commands/drive-access.ts";
import type { DirectoryExtent } from "../disks/disks.ts";
import { mayTakeDrive } from "../locks/drive-locks.ts";
import { JoemastFault } from "../processor/fault.ts";
import type { Order } from "../processor/ports.ts";
import type { Processor } from "../processor/processor.ts";
import { dmaBytes } from "./dma.ts";
import type { Fifo } from "./fifo.ts";
import type { Latch, Task } from "./task.ts";

export const DiskPort = {
  logicalDrive: 0x20,
  drive: 0x21,
  sector: 0x22,
  sectors: 0x24,
  directory: 0x26,
  floppyType: 0x27,
  order: 0x28,
} as const;

const INITIALISING: readonly number[] = [
  DiskOperation.initialiseSingle,
  DiskOperation.initialiseDouble,
];

function demand(isPermitted: boolean): asserts isPermitted {
  if (!isPermitted) {
    throw new DiskError(DiskCode.fileError);
  }
}

export class DiskController {
  readonly #processor: Processor;
  readonly #latch: Latch;
  readonly #fifo: Fifo;
  /** A selection holds only for the command in which it was made. */
  #selected: { task: Task; logicalDrive: number; access: Access } | undefined;

  constructor(processor: Processor, latch: Latch, fifo: Fifo) {
    this.#processor = processor;
    this.#latch = latch;
    this.#fifo = fifo;
    const orders: ((task: Task) => void)[] = [
      (task) => this.#select(task),
      (task) => this.#read(task),
      () => this.#write(),
      () => this.#initialise(),
      (task) => this.#senseFloppy(task),
      (task) => this.#readSystem(task),
      () => this.#mountTable(),
      (task) => this.#judgeSector(task),
      ({ master, slave }) => demand(mayTakeDrive(master.disks.store.drives, slave, this.#drive)),
    ];
    processor.ports.onOrder(
      DiskPort.order,
      orders.map((order) => this.#givingErrorCode(order)),
    );
  }

  get #drive(): number {
    return this.#processor.ports.byte(DiskPort.drive);
  }

  get #sector(): number {
    return this.#processor.ports.word(DiskPort.sector);
  }

  #givingErrorCode(order: (task: Task) => void): Order {
    return () => {
      const { task } = this.#latch;
      return catchDiskError<number | void>(
        task,
        () => order(task),
        (code) => code,
      );
    };
  }

  #select(task: Task): void {
    const logicalDrive = this.#processor.ports.byte(DiskPort.logicalDrive) & ~DOUBLE_DENSITY;
    this.#selected = undefined;
    const access = reachDrive(task, logicalDrive);
    this.#selected = { task, logicalDrive, access };
    this.#describe(task, access);
  }

  #senseFloppy(task: Task): void {
    const floppy = task.master.catalogue.floppy(this.#drive);
    if (!floppy) {
      throw new DiskError(DiskCode.notReady);
    }
    this.#describe(task, floppy);
  }

  #describe({ master }: Task, { drive, sectors, directorySectors }: DirectoryExtent): void {
    const { ports } = this.#processor;
    ports.setWord(DiskPort.sectors, sectors);
    ports.registers[DiskPort.directory] = directorySectors;
    ports.registers[DiskPort.floppyType] = master.disks.store.drives.floppyIn(drive)?.type ?? 0;
  }

  /** The selected drive, which must be the one that the slave's command names. */
  #access(task: Task): Access {
    const selected = this.#selected;
    const logicalDrive = asked.logicalDrive.get(task.command) & ~DOUBLE_DENSITY;
    if (selected?.task !== task || selected.logicalDrive !== logicalDrive) {
      throw new JoemastFault("used a drive other than the one that the slave named");
    }
    return selected.access;
  }

  /** Even within the slave's rights, another sector would be wrong data, or the loss of some. */
  #sectorAskedFor({ command }: Task, { drive, offset, sectors }: Extent): number {
    const address = this.#sector - offset;
    if (this.#drive !== drive || address < 0 || address >= sectors) {
      throw new JoemastFault("reached outside the slave's drive");
    }
    if (address !== asked.diskAddress.get(command)) {
      throw new JoemastFault("went to a sector other than the one that the slave named");
    }
    return this.#sector;
  }

  #read(task: Task): void {
    const access = this.#access(task);
    const sector = this.#sectorAskedFor(task, access);
    this.#fifo.putSector(task.master.writeRules.read(access, sector, task.command));
  }

  #write(): void {
    const task = this.#latch.askedFor(diskAccess, "write a sector");
    const { master, command, data } = task;
    const access = this.#access(task);
    const sector = this.#sectorAskedFor(task, access);
    if (asked.operation.get(command) !== DiskOperation.write || data.length !== SECTOR_SIZE) {
      throw new JoemastFault("tried to write a sector unasked");
    }
    master.writeRules.write(access, sector, data, command);
    task.isWritten = true;
  }

  #initialise(): void {
    const task = this.#latch.askedFor(diskAccess, "initialise a drive");
    const { master, slave, command } = task;
    const access = this.#access(task);
    if (!INITIALISING.includes(asked.operation.get(command))) {
      throw new JoemastFault("tried to initialise a drive unasked");
    }
    master.writeRules.clearForInitialising(access);
    // The record of every other segment would go with it.
    demand(!overlaps(access, SYSTEM_SEGMENT));
    const blank = SEGMENT_FORMATS[access.segment?.kind ?? "microdoz"]?.blank ?? UNWRITTEN;
    const directorySectors = Math.min(access.directorySectors, access.sectors);
    master.snapshots.before(access, `before slave ${slave.number} initialised it`);
    master.disks.initialise({ ...access, directorySectors }, blank, slave.account);
    task.isWritten = true;
  }

  /** Everybody may read SYSTEM. */
  #readSystem({ master }: Task): void {
    const { drive, offset, sectors } = SYSTEM_SEGMENT;
    demand(this.#sector < sectors);
    const sector = master.disks.store.drives.peek(drive, offset + this.#sector);
    dmaBytes(this.#processor, SECTOR_SIZE).set(sector);
  }

  #mountTable(): void {
    const { master, slave } = this.#latch.askedFor(storeDiskTable, "replace a disk table");
    demand(master.diskTables.mount(slave));
  }

  #judgeSector({ master, slave }: Task): void {
    const drive = this.#drive;
    const segment = master.catalogue.findContaining({ drive, offset: this.#sector, sectors: 1 });
    demand(
      segment
        ? master.diskTables.rightOfSlave(slave, segment) !== "none"
        : FLOPPY_DRIVES.includes(drive) || HARD_DRIVES.includes(drive),
    );
  }
}
