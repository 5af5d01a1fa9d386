import { z } from "zod";
import { SECTOR_SIZE } from "#protocol";

const KILOBYTE = 1024;
const SIZE_PATTERN = /^\s*(?:0|(\d+(?:\.\d+)?)\s*([km])(?:i?b)?)\s*$/i;

/** A size such as "512K" or "1.5M", as whole sectors. */
export const sizeInSectors = z
  .string()
  .regex(SIZE_PATTERN, "expected a size such as 512K or 2M")
  .transform((size) => {
    const [, amount = "0", unit = "k"] = SIZE_PATTERN.exec(size) ?? [];
    const bytes = Number(amount) * KILOBYTE * (unit.toLowerCase() === "m" ? KILOBYTE : 1);
    return Math.ceil(bytes / SECTOR_SIZE);
  });
