/** Where files are: a segment, and under CP/M one of its user areas. */
export interface Place {
  readonly segment: string;
  readonly user?: number;
  /** The servant's name for the drive that has it, such as "A:". */
  readonly label?: string;
}

export function describePlace({ label, segment, user }: Place): string {
  return `${label ? `${label} ` : ""}${segment}${user ? `, user ${user}` : ""}`;
}
