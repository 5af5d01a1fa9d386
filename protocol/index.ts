export * from "./added-commands.ts";
export * from "./channel.ts";
export * from "./commands.ts";
export * from "./devices.ts";
export * from "./disk-table.ts";
export * from "./frames.ts";
export * from "./hard-drive-command.ts";
export * from "./layout.ts";
