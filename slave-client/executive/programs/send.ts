// SEND: a line for another terminal, and the choice of what may come to this one.
import {
  Addressee,
  bytesOf,
  IoCode,
  MAX_MESSAGE_LENGTH,
  MESSAGE_SETTINGS,
  messageSetting,
  sendMessage,
  type MessageSetting,
} from "#protocol";
import type { Task } from "#task";
import type { Executive } from "../executive.ts";
import type { Invocation } from "./program.ts";
import { usersPresent } from "./who.ts";

const USAGE = [
  "SEND 3 text, SEND name text   to a slave, or to an account; WHO lists them",
  "SEND ALL text                 to everyone",
  "SEND CONSOLE text             to the operator's console log",
  "SEND OFF, SEND ON             refuse messages, or take them",
  "SEND RAW                      take control codes from others' programs too",
  "Without the text, SEND asks for it.",
];

const SETTING_TEXTS: Readonly<Record<MessageSetting, string>> = {
  on: "Messages are on.",
  off: "Messages are off. An operator's broadcast still comes through.",
  raw: "Messages are on, and others' programs may control this screen.",
};

interface Target {
  readonly to: number;
  readonly name: string;
}

const GROUPS = new Map<string, Target>([
  ["all", { to: Addressee.everyone, name: "everyone" }],
  ["console", { to: Addressee.console, name: "the console log" }],
]);

/** An account may be at several slaves. A number is a slave's before it is an account's name. */
function* targetsNamed(executive: Executive, word: string): Task<Target[]> {
  const group = GROUPS.get(word);
  if (group) {
    return [group];
  }
  const users = yield* usersPresent(executive);
  const numbered = users.filter(({ slave }) => slave === Number(word));
  const named = users.filter(({ accountName }) => accountName.toLowerCase() === word);
  return (numbered.length > 0 ? numbered : named).map(({ slave, accountName }) => ({
    to: slave,
    name: `${accountName} at slave ${slave}`,
  }));
}

function describeOutcome(code: number, { to, name }: Target): string {
  if (code === IoCode.ok) {
    return `Sent to ${name}.`;
  }
  if (to === Addressee.everyone) {
    return "Not sent: nobody else is taking messages.";
  }
  switch (code) {
    case IoCode.notShared:
      return `Not sent: ${name} refuses messages.`;
    case IoCode.notReady:
      return `Not sent: ${name} has too many messages waiting.`;
    case IoCode.badSlave:
      return `Not sent: ${name} has left.`;
    default:
      return `Not sent: a message has 1 to ${MAX_MESSAGE_LENGTH} characters.`;
  }
}

function* changeSetting({ machine }: Executive, setting?: MessageSetting): Task<string> {
  const answer = yield* machine.link.exchange(
    messageSetting.create({ set: setting !== undefined, setting }),
  );
  const { set, setting: result } = messageSetting.read(answer.command);
  return setting && !set ? "The master could not keep that setting." : SETTING_TEXTS[result];
}

export function* send(invocation: Invocation): Task<string[]> {
  const { executive, tail } = invocation;
  const [, typedWord = "", given = ""] = /^\s*([^\s,]*)[\s,]*(.*)$/.exec(tail) ?? [];
  const word = typedWord.toLowerCase();
  if (word === "") {
    return [...USAGE, yield* changeSetting(executive)];
  }
  const setting = MESSAGE_SETTINGS.find((candidate) => candidate === word);
  if (setting && given === "") {
    return [yield* changeSetting(executive, setting)];
  }
  const targets = yield* targetsNamed(executive, word);
  if (targets.length === 0) {
    return [`Not sent: ${typedWord} is not here. WHO lists those who are.`];
  }
  const text = given || (yield* invocation.ask("Message: ")).trim();
  if (text === "") {
    return ["Nothing was sent."];
  }
  const lines: string[] = [];
  for (const target of targets) {
    const command = sendMessage.create({ to: target.to });
    const answer = yield* executive.machine.link.exchange(command, bytesOf(text));
    lines.push(describeOutcome(sendMessage.read(answer.command).code, target));
  }
  return lines;
}
