import { RefusedError } from "#disk-store/formats/errors";
import { chooseOption, MenuCode } from "#protocol";
import { readMenuOptions } from "../menus/system-files.ts";
import type { CommandHandler, Request } from "./handler.ts";
import { assignOptionDrives } from "./option-drives.ts";
import { refusable } from "./refusable.ts";

/** The option comes from the master's own reading of the file: the slave only names it. */
function choose({ master, slave, command }: Request): number {
  const { file, option: number, password } = chooseOption.read(command);
  const option = readMenuOptions(master, file.toUpperCase())[number];
  if (!option?.name) {
    throw new RefusedError("missing", `This menu has no option ${number}.`);
  }
  if (!option.slaves.includes(slave.number)) {
    throw new RefusedError("forbidden", `Option ${number} is not open to slave ${slave.number}.`);
  }
  if (option.passwordMark) {
    if (password === "") {
      return MenuCode.needsPassword;
    }
    const isRight = master.optionPasswords.pollCheck(slave, option.passwordMark, password);
    if (isRight === undefined) {
      return MenuCode.busy;
    }
    if (!isRight) {
      const details = { slave: slave.number, account: slave.account.name, file, option: number };
      master.log.warn(details, "wrong menu password");
      throw new RefusedError("forbidden", "That is not the password.");
    }
  }
  chooseOption.write(command, { systemDrive: assignOptionDrives(master, slave, option) });
  return MenuCode.ok;
}

/** It only assigns drives, so on a full disk it goes on in memory, as Command 6 does. */
export const chooseOptionHandler: CommandHandler = {
  ...refusable(chooseOption, choose, { password: "" }),
  fail: undefined,
};
