// OD, ID, CL, DD and AF (MicroDoZ manual §2.10-2.12, §2.16).
import { MAX_ATTRIBUTE } from "#disk-store/formats/microdoz/directory";
import type { Task } from "#task";
import type { Command, Invocation } from "./command.ts";

export function setDevice(direction: "inputDevice" | "outputDevice"): Command {
  return function* ({ doz, args }) {
    const device = args.device();
    args.end();
    doz.console[direction] = device;
  };
}

export function* clearScreen({ doz, args }: Invocation): Task<void> {
  args.end();
  yield* doz.console.clearScreen();
}

export function* setDrive({ doz, args }: Invocation): Task<void> {
  const drive = args.drive();
  args.end();
  doz.files.defaultDrive = drive;
}

export function* setAttribute({ doz, args }: Invocation): Task<void> {
  const attribute = args.decimal("attribute", 0, MAX_ATTRIBUTE);
  args.end();
  doz.files.attribute = attribute;
}
