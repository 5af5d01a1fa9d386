import { Addressee, IoCode, MAX_MESSAGE_LENGTH, sendMessage, textOf } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import { plainLine } from "../devices/messages.ts";
import type { CommandHandler, Request } from "./handler.ts";

const SEVEN_BITS = 0x7f;

/** An operator reaches every screen; anyone else, those that take messages. */
function sendToEveryone({ master, slave }: Request, text: string): number {
  if (isOperator(slave)) {
    master.messages.broadcast(slave.account, text);
    return IoCode.ok;
  }
  const codes = [...master.slaves.values()]
    .filter((other) => other !== slave)
    .map((other) => master.messages.send(slave, other, text));
  return codes.includes(IoCode.ok) ? IoCode.ok : (codes[0] ?? IoCode.badSlave);
}

function send(request: Request): number {
  const { master, slave, command, data } = request;
  const { to } = sendMessage.read(command);
  const text = plainLine(textOf(data.map((byte) => byte & SEVEN_BITS)));
  if (text === "" || text.length > MAX_MESSAGE_LENGTH) {
    return IoCode.badOperation;
  }
  if (to === Addressee.everyone) {
    return sendToEveryone(request, text);
  }
  if (to === Addressee.console) {
    master.consoleLog.addFrom(slave, text);
    return IoCode.ok;
  }
  const recipient = master.slaves.get(to);
  return recipient ? master.messages.send(slave, recipient, text) : IoCode.badSlave;
}

export const sendMessageHandler: CommandHandler = {
  number: sendMessage.number,
  handle: (request) => sendMessage.write(request.command, { code: send(request) }),
};
