// baZic, at each of its precisions.
import { PRECISIONS } from "#disk-store/formats/bazic/decimal";
import type { Task } from "#task";
import type { Routine } from "../../board/scheduler.ts";
import type { FirmwareModule } from "../../executive/executive.ts";
import { microdozOf } from "../microdoz/index.ts";
import { BoardHost } from "./board/host.ts";
import { Rest } from "./host.ts";
import { Interpreter } from "./interpreter.ts";

export const bazic: FirmwareModule = (executive) => {
  /** Kept after BYE, for the entries that keep the program. */
  let latest: Interpreter | undefined;
  const doz = microdozOf(executive);
  const servant = doz.servantNamed("baZic");

  executive.sequels.set(Rest.ready, () => (latest as Interpreter).takeLines());
  executive.sequels.set(Rest.running, () => (latest as Interpreter).goOnRunning());
  executive.carried.bazic = {
    carry(state) {
      executive.carryServant(state, servant);
      latest = state.object("interpreter", latest, (own, existing) => {
        const digits = own.given("digits", existing?.runtime.arithmetic.digits);
        const interpreter = existing ?? new Interpreter(new BoardHost(doz), digits);
        interpreter.carry(own);
        return interpreter;
      });
    },
  };

  function* start(digits: number, keeps: "nothing" | "program" | "variables"): Task<void> {
    const { commandBuffer } = doz;
    if (keeps === "nothing" || latest?.runtime.arithmetic.digits !== digits) {
      latest = new Interpreter(new BoardHost(doz), digits);
    } else if (keeps === "program") {
      latest.runtime.clearState();
    }
    executive.servant = servant;
    yield* doz.console.startLine();
    yield* latest.converse(`${commandBuffer.arguments}\\${commandBuffer.takeRest()}`);
  }

  return Object.fromEntries(
    PRECISIONS.flatMap((digits): [string, Routine][] => [
      [`bazic.start-${digits}`, () => start(digits, "nothing")],
      [`bazic.restart-${digits}`, () => start(digits, "program")],
      [`bazic.resume-${digits}`, () => start(digits, "variables")],
    ]),
  );
};
