// How PIP reaches other users' files and physical devices.
import type { Task } from "#task";
import { ASK, Call } from "../../bdos/calls.ts";
import type { Program } from "../../program.ts";
import { LOGICAL_DEVICES, withChoice } from "../devices.ts";
import type { Item } from "./command.ts";

/** Does the task in the user area that the item's G option names. */
export function* inUserArea<Result>(
  program: Program,
  item: Item,
  task: Task<Result>,
): Task<Result> {
  const user = item.options.letters.get("G");
  if (user === undefined) {
    return yield* task;
  }
  const own = yield* program.call(Call.userNumber, ASK);
  yield* program.call(Call.userNumber, user);
  const result = yield* task;
  yield* program.call(Call.userNumber, own);
  return result;
}

/** The one of `logicalNames` that leads to the device, with the IOBYTE set so that it does. */
export function* routeTo(
  program: Program,
  device: string,
  logicalNames: readonly string[],
): Task<string | undefined> {
  if (logicalNames.includes(device)) {
    return device;
  }
  const logical = LOGICAL_DEVICES.find(
    ({ name, choices }) => logicalNames.includes(name) && choices.includes(device),
  );
  if (logical) {
    const ioByte = yield* program.call(Call.getIoByte);
    yield* program.call(Call.setIoByte, withChoice(ioByte, logical, device));
  }
  return logical?.name;
}
