// A home that is made only when it is wanted, so that it takes no room from those who never use it.
import { RefusedError } from "#disk-store/formats/errors";
import { kindOfLetter } from "#disk-store/formats/segment-file";
import { makeHome } from "#protocol";
import { tryToGiveHome } from "../segments/making.ts";
import { refusable } from "./refusable.ts";

export const makeHomeHandler = refusable(makeHome, ({ master, slave, command }) => {
  const kind = kindOfLetter(makeHome.read(command).kind);
  if (!kind) {
    throw new RefusedError("invalid", "The kind is M, C or T.");
  }
  if (!tryToGiveHome(master, slave.account, kind)) {
    throw new RefusedError("no-room", "This system has no such home to give.");
  }
});
