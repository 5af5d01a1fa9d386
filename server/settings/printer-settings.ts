// The settings `printers` and `spool`. docs/printing.md lists them.
import { z } from "zod";
import { Device, PRINTER_NAME_LENGTH, PSIO_OUTPUTS, SECTOR_SIZE } from "#protocol";
import {
  COLUMN_CHOICES,
  DOCUMENT_FORMATS,
  PAGE_SIZES,
  PAPER_KINDS,
  PRINTER_MODES,
} from "../spooler/configuration.ts";
import { sizeInSectors } from "./size.ts";

const PRINTER_DEVICES = [...PSIO_OUTPUTS, Device.masterPrinter, Device.masterParallelPrinter];
const SECONDS_PER_DAY = 86_400;
const COMMAND_ERROR = 'expected a program and its arguments, such as ["lp", "-d", "office"]';

const printer = z
  .strictObject({
    name: z
      .string()
      .max(PRINTER_NAME_LENGTH)
      .regex(/^[ -~]+$/, "expected a name in plain ASCII"),
    mode: z.enum(PRINTER_MODES),
    paper: z.enum(PAPER_KINDS),
    pageSize: z.string().toLowerCase().pipe(z.enum(PAGE_SIZES)),
    columns: z.literal(COLUMN_CHOICES),
    banner: z.boolean(),
    folder: z.string().min(1),
    command: z.tuple([z.string().min(1, COMMAND_ERROR)], z.string(), COMMAND_ERROR),
    format: z.enum(DOCUMENT_FORMATS),
  })
  .partial()
  .refine(
    ({ folder, command }) => !(folder && command),
    "expected a folder or a command, not both",
  );

export const printerSettings = z.record(
  z.string().refine((device) => PRINTER_DEVICES.map(String).includes(device)),
  printer,
  "expected printers by device number: 129, 131, or an odd number from 103 to 125",
);

const seconds = z.number().positive().max(SECONDS_PER_DAY);
const size = sizeInSectors
  .transform((sectors) => sectors * SECTOR_SIZE)
  .refine((bytes) => bytes > 0, "expected a size above 0");

export const spoolSettings = z
  .strictObject({
    quietSeconds: seconds,
    keepDays: z.number().positive(),
    jobSize: size,
    accountSize: size,
    totalSize: size,
    accountJobs: z.int().positive(),
    retrySeconds: z.array(seconds),
    commandSeconds: seconds,
  })
  .partial();
