// Zapple, the board's resident monitor. It runs while the program is held, in none of its memory.
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import { instructionAt } from "../../debugger/listing.ts";
import type { Executive, Routines } from "../../executive/executive.ts";
import { hexWord } from "../../hex.ts";
import { fill, move, putText, substitute } from "./alter.ts";
import type { Command, Context } from "./command.ts";
import { Console, Key, Mistake } from "./console.ts";
import { assign, cmos, linePrinter, queryPort } from "./devices.ts";
import {
  display,
  formatInstruction,
  hexMath,
  lastAddress,
  search,
  typeOut,
  unassemble,
  verify,
} from "./examine.ts";
import { examineRegisters, formatRegisters } from "./registers.ts";
import { boot, chooseTrapKey, go, next, over, RETURN_TRAP } from "./run.ts";

const SIGN_ON = "ZAPPLE MONITOR. ? LISTS THE COMMANDS, AND B BOOTS.";

const HELP = [
  "Ad=u      assign a device   Kk        trap key          Sa     substitute",
  "B         boot              LE LD     printer echo      Ta,b   type out",
  "CIa COa,v clock and RAM     Ma,b,c    move              Ua,b   unassemble",
  "Da,b      display           N         next instruction  Va,b,c verify",
  "Fa,b,v    fill              O         step over         X X'   registers",
  "Ga,b,c    go; breakpoints   Pa        put text, to ^D   Yv,v   search",
  "Ha,b      sum, difference   QIp QOp,v ports             Z      last address",
];

const COMMANDS: Readonly<Record<string, Command>> = {
  A: assign,
  B: boot,
  C: cmos,
  D: display,
  F: fill,
  G: go,
  H: hexMath,
  K: chooseTrapKey,
  L: linePrinter,
  M: move,
  N: next,
  O: over,
  P: putText,
  Q: queryPort,
  S: substitute,
  T: typeOut,
  U: unassemble,
  V: verify,
  X: examineRegisters,
  Y: search,
  Z: lastAddress,
  "?": ({ console }) => console.printLines(HELP),
};

export class Zapple {
  readonly #context: Context;

  constructor(executive: Executive) {
    const { machine } = executive;
    this.#context = {
      executive,
      machine,
      console: new Console(executive),
      stepped: () => {
        const instruction = instructionAt(machine.memory, machine.scheduler.address);
        machine.hold(this.#serve([formatRegisters(machine), formatInstruction(instruction)]));
      },
    };
  }

  get routines(): Routines {
    const { machine } = this.#context;
    return {
      // There is nothing to return to, so a G without an address comes straight back.
      *[RETURN_TRAP]() {
        for (;;) {
          yield* machine.waitInMonitor();
        }
      },
    };
  }

  /** For the trap key, a breakpoint and the PROM. */
  *enter(): Task<void> {
    const { scheduler } = this.#context.machine;
    yield* this.#serve([scheduler.isInProm ? SIGN_ON : `@${hexWord(scheduler.address)}`]);
  }

  carry(state: Carrier): void {
    this.#context.console.carry(state);
  }

  *#serve(greeting: readonly string[]): Task<void> {
    const { console, machine } = this.#context;
    for (const line of greeting) {
      yield* console.printLine(line);
    }
    while (machine.scheduler.isHeld) {
      yield* console.printLine(">");
      try {
        yield* this.#takeCommand();
      } catch (error) {
        if (!(error instanceof Mistake)) {
          throw error;
        }
        console.dropRestOfLine();
        yield* console.print("*");
      }
    }
  }

  *#takeCommand(): Task<void> {
    const letter = yield* this.#context.console.readKey();
    const command = COMMANDS[letter];
    if (command) {
      yield* command(this.#context);
    } else if (letter !== Key.return) {
      throw new Mistake();
    }
  }
}
