// What printers there are, and the spooler's limits. docs/printing.md lists the settings.
import { Device } from "#protocol";

export const DOCUMENT_FORMATS = ["raw", "text", "pdf"] as const;
export type DocumentFormat = (typeof DOCUMENT_FORMATS)[number];

export const PRINTER_MODES = ["spooled", "direct"] as const;
export const PAPER_KINDS = ["plain", "green-bar"] as const;
export const PAGE_SIZES = ["letter", "a4"] as const;
export const COLUMN_CHOICES = ["auto", 80, 132] as const;

export interface Stationery {
  readonly paper: (typeof PAPER_KINDS)[number];
  readonly pageSize: (typeof PAGE_SIZES)[number];
  readonly columns: (typeof COLUMN_CHOICES)[number];
}

export interface PrinterOptions extends Partial<Stationery> {
  readonly name?: string;
  readonly mode?: (typeof PRINTER_MODES)[number];
  readonly banner?: boolean;
  /** Where finished jobs go besides the paper tray: a folder, or a program and its arguments. */
  readonly folder?: string;
  readonly command?: readonly string[];
  readonly format?: DocumentFormat;
}

export interface Printer
  extends
    Required<Omit<PrinterOptions, "folder" | "command">>,
    Pick<PrinterOptions, "folder" | "command"> {
  readonly device: number;
}

export interface SpoolLimits {
  /** A job that nothing is added to for this long has ended. */
  readonly quietSeconds: number;
  readonly keepDays: number;
  /** In bytes, like the next two. */
  readonly jobSize: number;
  readonly accountSize: number;
  readonly totalSize: number;
  readonly accountJobs: number;
  /** The waits between one failed delivery and the next try. */
  readonly retrySeconds: readonly number[];
  readonly commandSeconds: number;
}

export interface SpoolOptions {
  /** By device number. 129 and 131 are there even if they are not named. */
  readonly printers?: Readonly<Record<string, PrinterOptions>>;
  readonly limits?: Partial<SpoolLimits>;
  /** Where a relative folder starts, and where commands run. */
  readonly baseFolder?: string;
  /** For a command that prints for many systems. */
  readonly systemName?: string;
}

export const MEGABYTE = 1024 * 1024;

export const DEFAULT_LIMITS: SpoolLimits = {
  quietSeconds: 10,
  keepDays: 30,
  // Some 600 full pages, and more than a floppy holds.
  jobSize: 2 * MEGABYTE,
  accountSize: 32 * MEGABYTE,
  totalSize: 256 * MEGABYTE,
  accountJobs: 200,
  retrySeconds: [5, 30, 120],
  commandSeconds: 60,
};

const USUAL_NAMES = new Map<number, string>([
  [Device.localPrinter, "Local serial printer"],
  [Device.localParallelPrinter, "Local parallel printer"],
  [Device.masterPrinter, "Serial printer"],
  [Device.masterParallelPrinter, "Parallel printer"],
]);

/** With no options: a slave's own printer port, or a printer that the settings no longer name. */
export function printerAt(device: number, options: PrinterOptions = {}): Printer {
  return {
    device,
    name: USUAL_NAMES.get(device) ?? `Printer ${device}`,
    mode: "spooled",
    paper: "plain",
    pageSize: "letter",
    columns: "auto",
    banner: false,
    format: "pdf",
    ...options,
  };
}

/** The master's printers, in the order of their device numbers. */
export function printersOf({ printers }: SpoolOptions): Printer[] {
  const all = { [Device.masterPrinter]: {}, [Device.masterParallelPrinter]: {}, ...printers };
  return Object.entries(all).map(([device, options]) => printerAt(Number(device), options));
}
