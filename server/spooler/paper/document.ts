// A job as it comes off a printer: its banner page, and then each copy.
import { RefusedError } from "#disk-store/formats/errors";
import { MEGABYTE, type DocumentFormat, type Stationery } from "../configuration.ts";
import type { Job } from "../job-store.ts";
import { inAscii } from "./national-sets.ts";
import { paced } from "./pacer.ts";
import { linesOf } from "./print-head.ts";
import { textOfLine } from "./text.ts";

const EXTENSIONS: Readonly<Record<DocumentFormat, string>> = {
  raw: "prn",
  text: "txt",
  pdf: "pdf",
};
const FORM_FEED = Buffer.from("\f");
const BANNER_RULE = "*".repeat(78);
const BANNER_INDENT = " ".repeat(8);
/** So that a folder's files sort by job. */
const ID_DIGITS = 5;
/** Tabs and margins can make a text many times its job's size. */
const MAX_TEXT_SIZE = 64 * MEGABYTE;

export function fileNameOf({ id, owner }: Job, format: DocumentFormat): string {
  return `job-${String(id).padStart(ID_DIGITS, "0")}-${owner}.${EXTENSIONS[format]}`;
}

/** Plain characters only, since it may go raw to any printer. */
function bannerOf(job: Job): Uint8Array {
  const details = [
    [...job.owner.toUpperCase()].join(" "),
    "",
    `Job      ${job.id}`,
    `Title    ${inAscii(job.title)}`,
    `Printer  ${job.printer}`,
    `From     ${job.sender}, slave ${job.slave}`,
    `Date     ${new Date(job.created).toLocaleString("sv-SE")}`,
    `Copies   ${job.copies}`,
  ].map((detail) => BANNER_INDENT + detail);
  const lines = [BANNER_RULE, BANNER_RULE, "", ...details, "", BANNER_RULE, BANNER_RULE, ""];
  return Buffer.from(lines.join("\r\n"), "latin1");
}

async function renderText(bytes: Uint8Array, copies: number): Promise<Uint8Array> {
  let text = "";
  for await (const line of paced(linesOf(bytes))) {
    text += textOfLine(line);
    if (text.length * copies > MAX_TEXT_SIZE) {
      const limit = MAX_TEXT_SIZE / MEGABYTE;
      throw new RefusedError("invalid", `As text this job would be more than ${limit} MB.`);
    }
  }
  return Buffer.from(text);
}

function joinOnNewPages(parts: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat(
    parts.flatMap((part, index) =>
      index === parts.length - 1 || part.at(-1) === FORM_FEED[0] ? [part] : [part, FORM_FEED],
    ),
  );
}

export async function renderDocument(
  job: Job,
  bytes: Uint8Array,
  format: DocumentFormat,
  stationery: Stationery,
): Promise<Uint8Array> {
  const isText = format === "text";
  const parts = Array<Uint8Array>(job.copies).fill(
    isText ? await renderText(bytes, job.copies) : bytes,
  );
  if (job.banner) {
    parts.unshift(isText ? await renderText(bannerOf(job), 1) : bannerOf(job));
  }
  if (format !== "pdf") {
    return joinOnNewPages(parts);
  }
  // Loaded only now, so that start-up does not pay for the PDF library.
  const { renderPdf } = await import("./pdf.ts");
  return renderPdf(parts, stationery, job.title || `Job ${job.id}`);
}
