/** Such as "slaves 1–4, 9". The numbers are in order. */
export function describeSlaves(numbers: readonly number[]): string {
  const firsts = numbers.filter((number) => !numbers.includes(number - 1));
  const lasts = numbers.filter((number) => !numbers.includes(number + 1));
  const runs = firsts.map((first, index) =>
    first === lasts[index] ? String(first) : `${first}–${lasts[index]}`,
  );
  return numbers.length === 0
    ? "no slave"
    : `slave${numbers.length > 1 ? "s" : ""} ${runs.join(", ")}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** CP/M's letter for a logical drive. */
export function driveLetter(logicalDrive: number): string {
  return `${String.fromCharCode("A".charCodeAt(0) + logicalDrive - 1)}:`;
}
