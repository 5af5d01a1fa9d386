import { markPassword, MenuCode } from "#protocol";
import type { Request } from "./handler.ts";
import { refusable, requireOperator } from "./refusable.ts";

function makeMark({ master, slave, command }: Request): number {
  requireOperator(slave, "set an option's password");
  const mark = master.optionPasswords.pollAdd(slave, markPassword.read(command).password);
  markPassword.write(command, { mark });
  return mark === undefined ? MenuCode.busy : MenuCode.ok;
}

export const markPasswordHandler = refusable(markPassword, makeMark, { password: "" });
