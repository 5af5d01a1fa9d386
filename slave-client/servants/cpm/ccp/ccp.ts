// The console command processor: the prompt, and what is typed at it.
import { bytesOf, textOf } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Executive, Routines } from "../../../executive/executive.ts";
import { ASK, Call } from "../bdos/calls.ts";
import { LineBuffer } from "../bdos/character-calls.ts";
import { DRIVE_COUNT } from "../bios/mounts.ts";
import { driveLabel, NEW_LINE, upperCase } from "../characters.ts";
import { Fcb } from "../files/fcb.ts";
import type { LargeMap } from "../large-map.ts";
import { Address, LARGE_MAP } from "../memory-map.ts";
import { MAX_LINE_LENGTH, Program } from "../program.ts";
import type { Batch } from "./batch.ts";
import { BadCommand, CommandLine } from "./command-line.ts";
import { findProgram, passArguments } from "./loader.ts";
import { RESIDENT_COMMANDS } from "./resident-commands.ts";

const AT_PROMPT = "cpm.prompt";

export function packDriveAndUser(drive: number, user: number): number {
  return user * DRIVE_COUNT + drive;
}

export function unpackDriveAndUser(packed: number): { drive: number; user: number } {
  return { drive: packed % DRIVE_COUNT, user: Math.floor(packed / DRIVE_COUNT) };
}

export interface ProgramEvents {
  /** With the FCB through which it was loaded. */
  started(fcb: Fcb): void;
  ended(): Task<void>;
}

export class Ccp {
  /** A command to run once, in place of the next one that would be typed. */
  turnkey = "";

  readonly #executive: Executive;
  readonly #batch: Batch;
  readonly #large: LargeMap;
  readonly #program: Program;
  readonly #events: ProgramEvents;
  #drive = 0;

  constructor(executive: Executive, batch: Batch, large: LargeMap, events: ProgramEvents) {
    this.#executive = executive;
    this.#batch = batch;
    this.#large = large;
    this.#events = events;
    this.#program = new Program(executive.machine, {
      fcb: Address.ccpFcb,
      line: Address.commandBuffer,
    });
    executive.sequels.set(AT_PROMPT, () => this.#keepServing());
  }

  get routines(): Routines {
    return {
      "cpm.ccp": () => this.#start(""),
      "cpm.ccp-buffer": () => this.#start(this.#unreadCommand()),
      "cpm.ccp-return": () => this.#resume(),
    };
  }

  carry(state: Carrier): void {
    state.fields(this, "turnkey");
    this.#drive = state.value("drive", this.#drive);
  }

  /** C holds the user and the drive. */
  *#start(firstCommand: string): Task<void> {
    const { registers } = this.#executive.machine;
    const { drive, user } = unpackDriveAndUser(registers.c);
    registers.sp = Address.ccpStack;
    yield* this.#events.ended();
    yield* this.#program.call(Call.userNumber, user);
    yield* this.#program.call(Call.resetDisks);
    yield* this.#select(drive);
    yield* this.#serve(firstCommand);
  }

  /** A program has ended with a RET. */
  *#resume(): Task<void> {
    this.#executive.machine.registers.sp = Address.ccpStack;
    yield* this.#events.ended();
    yield* this.#program.call(Call.setDma, Address.defaultDma);
    yield* this.#select(this.#drive);
    yield* this.#serve("");
  }

  *#serve(firstCommand: string): Task<void> {
    this.#executive.machine.scheduler.forgetOtherRoutines();
    yield* this.#obey(firstCommand);
    yield* this.#keepServing();
  }

  *#keepServing(): Task<void> {
    for (;;) {
      yield* this.#executive.machine.scheduler.offerRest(AT_PROMPT);
      yield* this.#obey(yield* this.#readCommand());
    }
  }

  *#obey(command: string): Task<void> {
    this.#showInBuffer(command);
    try {
      yield* this.#execute(new CommandLine(command));
    } catch (error) {
      if (!(error instanceof BadCommand)) {
        throw error;
      }
      const message = `CP/M does not understand "${command.trim()}": ${error.message}`;
      yield* this.#fail(NEW_LINE + error.message + NEW_LINE, message);
      yield* this.#batch.abandon();
    }
  }

  *#select(drive: number): Task<void> {
    yield* this.#program.call(Call.selectDisk, drive);
    // A missing drive ends here, before it can become the one that a warm boot returns to.
    yield* this.#program.call(Call.diskParameters);
    this.#drive = drive;
    yield* this.#remember();
  }

  *#remember(): Task<void> {
    const user = yield* this.#program.call(Call.userNumber, ASK);
    const packed = packDriveAndUser(this.#drive, user);
    this.#executive.machine.memory.writeByte(Address.driveAndUser, packed);
  }

  *#readCommand(): Task<string> {
    const program = this.#program;
    this.#executive.report({ type: "prompt" });
    yield* this.#remember();
    const submitted = yield* this.#batch.takeLine();
    yield* program.printLine(driveLabel(this.#drive).replace(":", ">"));
    if (submitted === undefined && this.turnkey === "") {
      return yield* this.#executive.readAtPrompt(program.readLine());
    }
    const command = upperCase(submitted ?? this.#takeTurnkey()).slice(0, MAX_LINE_LENGTH);
    yield* program.print(command);
    if (submitted !== undefined && (yield* program.isInterrupted())) {
      yield* this.#batch.abandon();
      return "";
    }
    return command;
  }

  #takeTurnkey(): string {
    const { turnkey } = this;
    this.turnkey = "";
    return turnkey;
  }

  /** Programs read their own name from the buffer. */
  #showInBuffer(command: string): void {
    const { memory } = this.#executive.machine;
    memory.write(Address.commandBuffer + LineBuffer.length, [
      command.length,
      ...bytesOf(command),
      0,
    ]);
    memory.writeWord(Address.commandPointer, Address.commandText + command.length);
  }

  #unreadCommand(): string {
    const { memory } = this.#executive.machine;
    if (memory.readByte(Address.commandBuffer + LineBuffer.length) === 0) {
      return "";
    }
    const text = textOf(memory.read(memory.readWord(Address.commandPointer), MAX_LINE_LENGTH));
    return upperCase(text.replace(/\0.*/s, ""));
  }

  *#execute(line: CommandLine): Task<void> {
    const command = line.takeName();
    const name = command.fileName;
    const resident = command.drive === 0 ? RESIDENT_COMMANDS.get(name) : undefined;
    if (resident) {
      this.#executive.report({ type: "started" });
      yield* resident(this.#program, line);
    } else if (name !== "") {
      return yield* this.#run(command, line);
    } else if (command.drive !== 0) {
      yield* this.#select(command.drive - 1);
    }
    const extra = line.takeName();
    if (extra.fileName !== "" || extra.drive !== 0) {
      throw new BadCommand(line);
    }
  }

  *#run(command: Fcb, line: CommandLine): Task<void> {
    const { machine } = this.#executive;
    const isLegal = !command.isAmbiguous && !command.fileName.includes(".");
    const file = isLegal ? yield* findProgram(this.#executive, this.#program, command) : undefined;
    if (!file) {
      throw new BadCommand(line);
    }
    yield* this.#program.print(NEW_LINE);
    const end = Address.program + file.bytes.length;
    // From here on nothing may call Z80 code: the large map takes the place of the CCP's trap.
    const isLarge =
      !file.isFromSystem && end <= LARGE_MAP.bdos && (yield* this.#large.enterFor(file.bytes));
    if (!isLarge && end > Address.ccp) {
      return yield* this.#fail("BAD LOAD", `${command.fileName} is too large for the memory.`);
    }
    this.#events.started(Fcb.named(command.drive, `${command.fileName}.COM`));
    this.#executive.report({ type: "started" });
    machine.memory.write(Address.program, file.bytes);
    passArguments(machine.memory, line.rest);
    if (isLarge) {
      // As under CP/M 3, there is no CCP to return to, so a RET is a warm boot.
      machine.registers.sp = Address.largeProgramStack;
      machine.memory.writeWord(machine.registers.sp, Address.warmBootJump);
    }
    machine.jump(isLarge ? Address.program : Address.runProgram);
  }

  *#fail(shown: string, message: string): Task<void> {
    yield* this.#program.print(shown);
    this.#executive.report({ type: "failed", message });
  }
}
