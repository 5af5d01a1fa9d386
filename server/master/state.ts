// Everything that JOEMAST's devices and the command handlers work on.
import type { DiskStore } from "#disk-store/sqlite/disk-store";
import type { SegmentKind } from "#protocol";
import type { Program } from "../assembler.ts";
import type { Log } from "../log.ts";
import type { SpoolOptions } from "../spooler/configuration.ts";
import { Spooler } from "../spooler/spooler.ts";
import { DiskTables } from "./access/disk-tables.ts";
import { Grants } from "./access/grants.ts";
import { OutsideWrites } from "./access/outside-writes.ts";
import { SharedSegments } from "./access/sharing/shared-segments.ts";
import { Sharers } from "./access/sharing/sharers.ts";
import { WriteRules } from "./access/write-rules.ts";
import { Activity } from "./activity.ts";
import { SavedBoards } from "./boards/saved-boards.ts";
import { Clock } from "./devices/clock.ts";
import { CmosRams } from "./devices/cmos-rams.ts";
import { ConsoleLog } from "./devices/console-log.ts";
import { Devices } from "./devices/devices.ts";
import { FloppyFormatter } from "./devices/floppy-formatter.ts";
import { MasterCrt } from "./devices/master-crt.ts";
import { MasterKeyboard } from "./devices/master-keyboard.ts";
import { Messages } from "./devices/messages.ts";
import { Catalogue } from "./disks/catalogue.ts";
import { Disks } from "./disks/disks.ts";
import { Snapshots } from "./disks/snapshots.ts";
import type { Lasting } from "./lasting/lasting.ts";
import { Ledger } from "./lasting/ledger.ts";
import { DriveLocks } from "./locks/drive-locks.ts";
import { FileLocks } from "./locks/file-locks.ts";
import { TableLock } from "./locks/table-lock.ts";
import { UserBuffer } from "./locks/user-buffer.ts";
import { LossWatch } from "./lost-files/loss-watch.ts";
import { LostFiles } from "./lost-files/lost-files.ts";
import type { Undelete } from "./lost-files/undeleting.ts";
import { OptionPasswords } from "./menus/option-passwords.ts";
import { isQuiet } from "./menus/system-files.ts";
import { FrontPanel } from "./processor/front-panel.ts";
import { Processor } from "./processor/processor.ts";
import type { Holding, Slave } from "./slave.ts";

/** The size of each account's home of that kind; 0 or nothing for none. */
type HomeSectors = Readonly<Partial<Record<SegmentKind, number>>>;

export interface MasterOptions {
  readonly store: DiskStore;
  readonly log: Log;
  readonly spool?: SpoolOptions;
  readonly homeSectors?: HomeSectors;
  /** In place of the release's own. */
  readonly joemast?: Program | undefined;
  /** Hears what operators do at terminals. */
  readonly audit?: (slave: Slave, action: string, detail: string) => void;
  readonly undelete: Undelete;
  /** Milliseconds since 1970. */
  readonly now: () => number;
}

export class MasterState {
  readonly log: Log;
  readonly homeSectors: HomeSectors;
  readonly audit: MasterOptions["audit"];
  /** By slave number. */
  readonly slaves = new Map<number, Slave>();
  readonly activity = new Activity();
  readonly processor: Processor;
  readonly frontPanel: FrontPanel;
  readonly ledger: Ledger;
  readonly disks: Disks;
  readonly catalogue: Catalogue;
  readonly snapshots: Snapshots;
  readonly lostFiles: LostFiles;
  readonly lossWatch: LossWatch;
  readonly undelete: Undelete;
  readonly diskTables: DiskTables;
  readonly sharers = new Sharers();
  readonly sharedSegments: SharedSegments;
  readonly writeRules: WriteRules;
  readonly outsideWrites: OutsideWrites;
  readonly grants = new Grants();
  readonly optionPasswords: OptionPasswords;
  readonly fileLocks: FileLocks;
  readonly driveLocks: DriveLocks;
  readonly formatter: FloppyFormatter;
  readonly consoleLog: ConsoleLog;
  readonly crt = new MasterCrt();
  readonly keyboard = new MasterKeyboard();
  readonly messages: Messages;
  readonly spooler: Spooler;
  readonly devices: Devices;
  readonly userBuffer: UserBuffer;
  readonly clock: Clock;
  readonly cmosRams: CmosRams;
  readonly boards: SavedBoards;
  readonly tableLocks: Readonly<
    Record<"diskTable" | "devices" | "userBuffer" | "drives", TableLock>
  >;

  /** Takes the seat and all else from an overdue slave. It may be called within a transaction. */
  readonly putOut: (slave: Slave) => void;

  constructor(options: MasterOptions, putOut: (slave: Slave) => void) {
    const { store, log, spool, homeSectors = {}, joemast, now } = options;
    this.putOut = putOut;
    this.log = log;
    this.homeSectors = homeSectors;
    const processor = new Processor(joemast);
    this.processor = processor;
    this.frontPanel = new FrontPanel(processor);
    this.audit = options.audit;
    this.ledger = new Ledger(store, log, (number) => this.#findSlave(number));
    this.disks = new Disks(store);
    this.catalogue = new Catalogue(this.disks);
    this.snapshots = new Snapshots(this.disks, this.catalogue, now);
    this.lostFiles = new LostFiles(this, now);
    this.lossWatch = new LossWatch(this.disks, this.lostFiles, now);
    this.undelete = options.undelete;
    this.diskTables = new DiskTables(
      processor,
      this.disks,
      this.catalogue,
      this.grants,
      () => this.writeRules,
    );
    this.optionPasswords = new OptionPasswords(store, now);
    this.fileLocks = new FileLocks(processor, this.slaves);
    this.driveLocks = new DriveLocks(processor, store.drives);
    this.sharedSegments = new SharedSegments(
      this.disks,
      this.diskTables,
      this.sharers,
      this.lossWatch,
    );
    this.writeRules = new WriteRules(this);
    this.outsideWrites = new OutsideWrites(this);
    this.formatter = new FloppyFormatter(
      this.disks,
      this.diskTables,
      this.driveLocks,
      this.snapshots,
      now,
    );
    this.consoleLog = new ConsoleLog(log, now, () => isQuiet(this), this.crt);
    this.messages = new Messages({
      store,
      slaves: this.slaves,
      consoleLog: this.consoleLog,
      now,
    });
    this.spooler = new Spooler({ store, log, now, report: this.#reportOnSpool.bind(this) }, spool);
    this.devices = new Devices(processor, this.consoleLog, this.spooler);
    this.userBuffer = new UserBuffer(processor);
    this.clock = new Clock(store, now);
    this.cmosRams = new CmosRams(store);
    this.boards = new SavedBoards(store.database, log, now);
    this.tableLocks = {
      diskTable: new TableLock(processor, "disk_table_lock", now),
      devices: new TableLock(processor, "io_table_lock", now),
      userBuffer: new TableLock(processor, "user_buffer_lock", now),
      drives: new TableLock(processor, "drive_table_lock", now),
    };
  }

  /** All that is in memory alone and must outlast a restart. The names are stored: keep them. */
  lastingParts(): Record<string, Lasting> {
    return {
      "disk-tables": this.diskTables,
      grants: this.grants,
      sharers: this.sharers,
      "file-locks": this.fileLocks,
      "drive-locks": this.driveLocks,
      formatter: this.formatter,
      devices: this.devices,
      keyboard: this.keyboard,
      messages: this.messages,
      "user-buffer": this.userBuffer,
      "disk-table-lock": this.tableLocks.diskTable,
      "device-table-lock": this.tableLocks.devices,
      "user-buffer-lock": this.tableLocks.userBuffer,
      "drive-table-lock": this.tableLocks.drives,
    };
  }

  /** The slave is left holding nothing, with SYSTEM as its only drive. */
  restart(slave: Slave): void {
    this.#releaseAll(slave);
    this.slaves.set(slave.number, slave);
    this.messages.noteSlavesChanged();
    this.diskTables.startAfresh(slave);
  }

  remove(slave: Slave): void {
    this.#releaseAll(slave);
    Object.values(this.tableLocks).forEach((lock) => lock.forget(slave));
    this.slaves.delete(slave.number);
    this.messages.noteSlavesChanged();
  }

  #reportOnSpool(accountId: number, text: string): void {
    this.consoleLog.add({ source: "spooler", text });
    this.messages.inform(accountId, "spooler", text);
  }

  #findSlave(number: number): Slave {
    const slave = this.slaves.get(number);
    if (!slave) {
      throw new Error(`Slave ${number} holds something, and has no slot.`);
    }
    return slave;
  }

  #releaseAll(slave: Slave): void {
    const holdings: Holding[] = [
      this.diskTables,
      this.grants,
      this.sharers,
      this.optionPasswords,
      this.fileLocks,
      this.formatter,
      this.driveLocks,
      this.devices,
      this.spooler.intake,
      this.messages,
      this.activity,
      ...Object.values(this.tableLocks),
    ];
    for (const holding of holdings) {
      holding.releaseAll(slave);
    }
  }
}
