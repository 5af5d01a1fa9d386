import { listPrinters, printerRecord } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const listPrintersHandler: CommandHandler = {
  number: listPrinters.number,
  onlyReads: () => true,
  handle: ({ master }) =>
    Buffer.concat(
      master.spooler
        .listPrinters()
        .map((printer) => printerRecord.create({ ...printer, direct: printer.mode === "direct" })),
    ),
};
