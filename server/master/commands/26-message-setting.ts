import { messageSetting } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const messageSettingHandler: CommandHandler = {
  number: messageSetting.number,
  handle({ master, slave, command }) {
    const { slave: number, set, setting } = messageSetting.read(command);
    const subject = number === 0 ? slave : master.slaves.get(number);
    const isChanged = set && subject === slave;
    if (isChanged) {
      master.messages.changeSetting(slave, setting);
    }
    messageSetting.write(command, {
      set: isChanged,
      setting: subject ? master.messages.settingOf(subject) : "off",
    });
  },
  onlyReads: (command) => !messageSetting.read(command).set,
  fail: (command) => messageSetting.write(command, { set: false }),
};
