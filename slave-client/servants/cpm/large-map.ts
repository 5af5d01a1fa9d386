// Gives one program all the memory up to FA00H. What stood above the CCP is set aside until it ends.
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { Executive } from "../../executive/executive.ts";
import { Handle } from "../../executive/handles.ts";
import type { DiskSystem } from "./bdos/disk-system.ts";
import { ignoringDiskErrors } from "./bios/mounts.ts";
import { Address, DOCUMENTED_MAP, LARGE_MAP, Offset } from "./memory-map.ts";

const SYSTEM_FILE_NAME = "CPMLARGE";
const SET_ASIDE_SIZE = 0x10000 - Address.ccp;
/** Five tables of six bytes. */
const DEVICE_TABLES_SIZE = 30;

/** A Turbo Pascal program starts with LD SP,0100H and LD HL with its line buffer, which ends its memory. */
const TURBO_START = [0x31, 0x00, 0x01, 0x21];
const TURBO_LINE_BUFFER_SIZE = 0x80;
const TURBO_NOTICE = /^.{5}Copyright \(C\) 19\d\d BORLAND/s;
const TURBO_NOTICE_SIZE = 40;

/** The end of the memory that a Turbo Pascal program was compiled for, or else 0. */
function declaredTop(program: Uint8Array): number {
  const wordAt = (offset: number): number =>
    (program[offset] ?? 0) | ((program[offset + 1] ?? 0) << 8);
  const start = wordAt(1) - Address.program;
  const isTurbo =
    TURBO_NOTICE.test(String.fromCharCode(...program.subarray(0, TURBO_NOTICE_SIZE))) &&
    TURBO_START.every((byte, index) => program[start + index] === byte);
  return isTurbo ? wordAt(start + TURBO_START.length) + TURBO_LINE_BUFFER_SIZE : 0;
}

export class LargeMap {
  /** Whether every program gets it, and not only those that need it. */
  isChosen = false;
  /** False under a system that keeps tables of its own above the CCP. */
  isOffered = true;

  readonly #executive: Executive;
  readonly #disks: DiskSystem;
  #setAside: Uint8Array | undefined;

  constructor(executive: Executive, disks: DiskSystem) {
    this.#executive = executive;
    this.#disks = disks;
  }

  /** Puts the large map in place if this program should have it and can. Says whether it has. */
  *enterFor(program: Uint8Array): Task<boolean> {
    const isNeeded =
      Address.program + program.length > Address.ccp ||
      declaredTop(program) > Address.bdos + Offset.bdosEntry;
    if (!(this.isChosen || isNeeded) || !this.isOffered || this.#hasResidentProgram) {
      return false;
    }
    const { drives, machine } = this.#executive;
    const system = yield* ignoringDiskErrors(drives.readSystemFile(SYSTEM_FILE_NAME));
    if (!system) {
      return false;
    }
    const { memory } = machine;
    yield* this.#disks.mounts.settle();
    const deviceTables = memory.read(DOCUMENTED_MAP.deviceTables, DEVICE_TABLES_SIZE);
    this.#setAside = memory.read(Address.ccp, SET_ASIDE_SIZE);
    drives.isExecutiveInMemory = false;
    memory.fill(Address.ccp, SET_ASIDE_SIZE, 0);
    memory.write(LARGE_MAP.bdos, system.data.subarray(0, LARGE_MAP.diskHeaders - LARGE_MAP.bdos));
    memory.write(LARGE_MAP.deviceTables, deviceTables);
    this.#disks.bios.noteUnpatched(LARGE_MAP);
    this.#disks.bios.writePageZeroJumps();
    this.#disks.mounts.followMap();
    return true;
  }

  /** Brings the documented map back, if it has been away. Says whether it has. */
  leave(): boolean {
    if (!this.#setAside) {
      return false;
    }
    const { drives, machine, user } = this.#executive;
    machine.memory.write(Address.ccp, this.#setAside);
    // The board may have been given another seat meanwhile.
    machine.memory.writeByte(Handle.user, user?.slave ?? 0);
    this.#setAside = undefined;
    drives.isExecutiveInMemory = true;
    this.#disks.bios.noteUnpatched(DOCUMENTED_MAP);
    this.#disks.mounts.followMap();
    return true;
  }

  carry(state: Carrier): void {
    state.fields(this, "isChosen", "isOffered");
    this.#setAside = state.value("setAside", this.#setAside);
  }

  /** One that has hooked the BDOS or a drive would be overwritten. */
  get #hasResidentProgram(): boolean {
    const entry = this.#executive.machine.memory.readWord(Address.bdosJump + 1);
    return entry !== Address.bdos + Offset.bdosEntry || this.#disks.bios.isDiskPatched;
  }
}
