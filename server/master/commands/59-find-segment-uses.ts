import { RefusedError } from "#disk-store/formats/errors";
import { findSegmentUses } from "#protocol";
import { optionsUsing } from "../menus/option-review.ts";
import { readAllMenus } from "../menus/system-files.ts";
import type { CommandHandler, Request } from "./handler.ts";
import { refusable } from "./refusable.ts";

function find({ master, command }: Request): void {
  const uses = optionsUsing(readAllMenus(master), findSegmentUses.read(command).name.toUpperCase());
  if (uses.length > 0) {
    const places = uses.map(({ menu, number, name }) => `${menu} ${number} (${name})`);
    throw new RefusedError("in-use", places.join(", "));
  }
}

export const findSegmentUsesHandler: CommandHandler = {
  ...refusable(findSegmentUses, find),
  onlyReads: () => true,
};
