// Sizes, counts and times, as people say them.
import { SECTOR_SIZE } from "#protocol";

const KILOBYTE = 1024;
const MEGABYTE = 1024 * KILOBYTE;

export function describeBytes(bytes: number): string {
  return bytes < MEGABYTE
    ? `${Math.ceil(bytes / KILOBYTE)} KB`
    : `${Number((bytes / MEGABYTE).toFixed(1))} MB`;
}

export function describeSectors(sectors: number): string {
  return describeBytes(sectors * SECTOR_SIZE);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function describeTime(time: string): string {
  return new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}
