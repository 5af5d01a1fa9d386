// What a slave tells the operator's console. docs/protocol.md describes it.
import { defineCommand } from "./commands.ts";
import { text } from "./layout.ts";

const SERVANT_NAME_LENGTH = 24;

// Command 40: the servant that is running now.
export const nameServant = defineCommand(40, { name: text(2, SERVANT_NAME_LENGTH) });
