import { RefusedError } from "#disk-store/formats/errors";
import { reviewOption } from "#protocol";
import { warningsFor } from "../menus/option-review.ts";
import { readAllMenus, readMenuOptions } from "../menus/system-files.ts";
import type { CommandHandler, Request } from "./handler.ts";
import { refusable, requireOperator } from "./refusable.ts";

function review({ master, slave, command }: Request): void {
  requireOperator(slave, "review an option");
  const { file, option: number } = reviewOption.read(command);
  const option = readMenuOptions(master, file.toUpperCase())[number];
  const warnings = option ? warningsFor(master, readAllMenus(master), option) : [];
  if (warnings.length > 0) {
    throw new RefusedError("invalid", warnings.join(" "));
  }
}

export const reviewOptionHandler: CommandHandler = {
  ...refusable(reviewOption, review),
  onlyReads: () => true,
};
