// CP/M from a cold boot until the slave is reset.
import { FLOPPY_DRIVES, LOGICAL_DRIVES } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import { describeDrives } from "../../executive/assign-command.ts";
import { assignUsualDrives } from "../../executive/boot.ts";
import type { Executive, Routines, Servant } from "../../executive/executive.ts";
import { Bdos } from "./bdos/bdos.ts";
import { Call, nameIn } from "./bdos/calls.ts";
import { characterCalls } from "./bdos/character-calls.ts";
import { Console } from "./bdos/console.ts";
import { DiskSystem } from "./bdos/disk-system.ts";
import { driveCalls } from "./bdos/drive-calls.ts";
import { driveUser } from "./bdos/drive-user.ts";
import { faultOf, Faults } from "./bdos/faults.ts";
import { fileCalls } from "./bdos/file-calls.ts";
import { laterCalls } from "./bdos/later-calls.ts";
import { SearchPath } from "./bdos/search-path.ts";
import { Bios, Vector, vectorAddress } from "./bios/bios.ts";
import { diskRoutines } from "./bios/disk-routines.ts";
import { logicalDriveOf, Mounts } from "./bios/mounts.ts";
import { Batch } from "./ccp/batch.ts";
import { Ccp, packDriveAndUser, unpackDriveAndUser } from "./ccp/ccp.ts";
import { driveLabel, NEW_LINE } from "./characters.ts";
import { commandRoutines } from "./commands/index.ts";
import { PLAIN_CPM, type Dialect } from "./dialect.ts";
import { hasCompileFailed } from "./hi-tech-driver.ts";
import { LargeMap } from "./large-map.ts";
import { Address, DOCUMENTED_MAP } from "./memory-map.ts";
import { DRIVE_STYLE, hasCpmDrive, NO_DRIVES } from "./usual-drives.ts";

/** CP/M 3's usual code for a failure. */
const COMPILE_FAILED = 0xff00;

/** MDZ/OS manual §3.5. */
export interface Turnkey {
  readonly command: string;
  readonly isAtEveryBoot: boolean;
}

export class Session {
  /** The turnkey for the next cold boot. */
  turnkey: Turnkey = { command: "", isAtEveryBoot: false };
  /** Each adds itself, so that a checkpoint can name it. */
  readonly dialects: Dialect[] = [PLAIN_CPM];
  readonly routines: Routines;
  readonly bios: Bios;
  readonly bdos: Bdos;
  readonly console: Console;
  readonly disks: DiskSystem;
  readonly large: LargeMap;

  readonly #executive: Executive;
  readonly #faults: Faults;
  readonly #batch: Batch;
  readonly #path: SearchPath;
  readonly #ccp: Ccp;
  readonly #result = { returnCode: 0 };
  #dialect = PLAIN_CPM;
  #ccpAndBdos: Uint8Array = new Uint8Array(0);

  constructor(executive: Executive) {
    const { machine } = executive;
    const bios = new Bios(machine);
    const console = new Console(machine, bios);
    const disks = new DiskSystem(new Mounts(executive, bios, driveUser(executive)), bios);
    const path = new SearchPath(disks, executive.sharing);
    const batch = new Batch(disks);
    this.#executive = executive;
    this.bios = bios;
    this.console = console;
    this.disks = disks;
    this.#batch = batch;
    this.#path = path;
    this.#faults = new Faults(executive, console, disks);
    this.large = new LargeMap(executive, disks);
    this.#ccp = new Ccp(executive, batch, this.large, {
      started: (fcb) => {
        this.#result.returnCode = 0;
        path.noteProgram(fcb);
      },
      ended: () => {
        path.endProgram();
        this.#dialect.endProgram?.();
        return disks.mounts.closeFiles();
      },
    });
    this.bdos = new Bdos(machine, disks, this.#faults, {
      ...characterCalls(machine, bios, console, () => batch.takeLineForProgram()),
      ...driveCalls(machine.memory, disks),
      ...fileCalls(machine.memory, disks, path),
      ...laterCalls(executive, console, disks, this.#result),
    });
    this.routines = {
      "cpm.cold-boot": () => this.#coldBoot(),
      "cpm.warm-boot": () => this.#warmBoot(),
      "cpm.bdos": () => this.bdos.enter(this.#dialect.intercept),
      ...diskRoutines(machine, bios, disks.mounts),
      ...this.#faults.routines,
      ...this.#ccp.routines,
      ...commandRoutines(executive, batch, this.large),
    };
  }

  /** The system file and the overlay have just been put in memory. */
  noteLoaded(dialect: Dialect): void {
    this.#dialect = dialect;
    this.large.isOffered = dialect === PLAIN_CPM;
    this.bios.noteUnpatched(DOCUMENTED_MAP);
    this.#ccpAndBdos = this.#executive.machine.memory.read(Address.ccp, Address.bios - Address.ccp);
  }

  carry(state: Carrier): void {
    state.fields(this, "turnkey");
    this.#ccpAndBdos = state.value("ccpAndBdos", this.#ccpAndBdos);
    state.parts({
      bios: this.bios,
      console: this.console,
      disks: this.disks,
      batch: this.#batch,
      ccp: this.#ccp,
      faults: this.#faults,
      path: this.#path,
      large: this.large,
    });
    state.fields(this.#result, "returnCode");
    state.fields(this.bdos, "callerStack");
    this.#dialect = state.choice("dialect", this.#dialect, this.dialects);
    this.#executive.carryServant(state, this.#asServant());
  }

  #asServant(): Servant {
    const { memory } = this.#executive.machine;
    return {
      name: this.#dialect.name,
      nameCall: (call) => this.#dialect.nameCall?.(call) ?? nameIn(Call, call),
      currentDrive: () => {
        const { drive, user } = unpackDriveAndUser(memory.readByte(Address.driveAndUser));
        return { logicalDrive: logicalDriveOf(drive), label: driveLabel(drive), user };
      },
    };
  }

  /** A boot calls Z80 code, so it must start from a trap that stays in memory. */
  #leaveLargeMapFor(vector: number): void {
    if (this.large.leave()) {
      this.#executive.machine.jump(vectorAddress(vector));
    }
  }

  *#coldBoot(): Task<void> {
    this.#leaveLargeMapFor(Vector.coldBoot);
    const executive = this.#executive;
    const { memory } = executive.machine;
    executive.servant = this.#asServant();
    memory.writeByte(Address.ioByte, 0);
    memory.writeByte(Address.driveAndUser, 0);
    yield* this.#finishProgram();
    yield* this.#remount();
    const drives = yield* describeDrives(executive, DRIVE_STYLE);
    const signOn = [
      "",
      this.#dialect.signOn,
      ...drives,
      `DIR lists files, ASSIGN changes drives, and EXIT leaves ${this.#dialect.name}.`,
      "",
    ];
    yield* this.console.print(signOn.join(NEW_LINE));
    this.#ccp.turnkey = this.turnkey.command;
    yield* this.#enterCcp();
  }

  *#warmBoot(): Task<void> {
    if (hasCompileFailed(this.#executive.machine.memory, this.bios.map.bdos)) {
      this.#executive.report({ type: "return-code", code: COMPILE_FAILED });
    }
    this.#leaveLargeMapFor(Vector.warmBoot);
    yield* this.#finishProgram();
    yield* this.bios.releasePrinter();
    yield* this.#storeDiskTable();
    yield* this.#remount();
    if (this.#batch.feedsPrograms) {
      yield* this.console.print(`${NEW_LINE}(xsub active)`);
    }
    if (this.turnkey.isAtEveryBoot) {
      this.#ccp.turnkey = this.turnkey.command;
    }
    yield* this.#enterCcp();
  }

  /** Writes out what is held, and says so if that fails: it is the last chance. */
  *#finishProgram(): Task<void> {
    const disks = this.disks;
    this.#executive.machine.registers.sp = Address.bootStack;
    this.bios.isServingBdos = false;
    this.console.isEchoedToPrinter = false;
    if (disks.takeMissingDrive()) {
      yield* this.#faults.show("Select");
    }
    try {
      yield* disks.resetDrives();
    } catch (error) {
      yield* this.#faults.show(faultOf(error));
    }
    disks.mounts.endProgram();
  }

  *#remount(): Task<void> {
    const { mounts } = this.disks;
    yield* mounts.remount();
    if (mounts.segmentDrives.length === 0) {
      yield* this.#executive.stop(NO_DRIVES);
    }
  }

  /** Storing the table again shows which drives are still open to the account, and which it may write. */
  *#storeDiskTable(): Task<void> {
    const { drives } = this.#executive;
    if (!(yield* drives.assign())) {
      const withdrawn = LOGICAL_DRIVES.filter(
        (drive) =>
          !drives.status(drive) && !FLOPPY_DRIVES.includes(drives.entry(drive)?.drive ?? 0),
      );
      yield* drives.assign(new Map(withdrawn.map((drive) => [drive, undefined])));
    }
    if (!hasCpmDrive(this.#executive)) {
      yield* assignUsualDrives(this.#executive, "cpm");
    }
  }

  *#enterCcp(): Task<void> {
    const { machine } = this.#executive;
    const { memory } = machine;
    memory.write(Address.ccp, this.#ccpAndBdos);
    this.bios.writePageZeroJumps();
    const { drive, user } = unpackDriveAndUser(memory.readByte(Address.driveAndUser));
    const isThere = (yield* this.disks.mounts.find(drive)) !== undefined;
    machine.registers.c = packDriveAndUser(isThere ? drive : this.disks.firstDrive, user);
    machine.jump(Address.ccp);
  }
}
