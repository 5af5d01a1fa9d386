// WHO: who is at each slave, and whether they take messages.
import { ACCOUNT_NAME_LENGTH, identifyUser, messageSetting, SLAVE_COUNT } from "#protocol";
import type { Task } from "#task";
import type { Executive, User } from "../executive.ts";
import type { Invocation } from "./program.ts";

export function* usersPresent({ machine }: Executive): Task<User[]> {
  const answers = yield* machine.link.exchangeAll(
    Array.from({ length: SLAVE_COUNT }, (_, index) => ({
      command: identifyUser.create({ slave: index + 1 }),
    })),
  );
  return answers.map(({ command }) => identifyUser.read(command)).filter(({ vacant }) => !vacant);
}

function row(slave: string, account: string, role: string, messages: string): string {
  return `${slave.padStart(5)}  ${account.padEnd(ACCOUNT_NAME_LENGTH)}  ${role.padEnd(8)}  ${messages}`;
}

export function* who({ executive }: Invocation): Task<string[]> {
  const { link } = executive.machine;
  const users = yield* usersPresent(executive);
  const answers = yield* link.exchangeAll(
    users.map(({ slave }) => ({ command: messageSetting.create({ slave }) })),
  );
  const settings = answers.map(({ command }) => messageSetting.read(command).setting);
  return [
    row("SLAVE", "ACCOUNT", "ROLE", "MESSAGES"),
    ...users.map(({ slave, accountName, role }, index) => {
      const mark = slave === link.slaveNumber ? "  (you)" : "";
      return row(String(slave), accountName, role, `${settings[index]}${mark}`);
    }),
  ];
}
