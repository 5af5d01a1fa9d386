export type LogLine = (detail: object, message: string) => void;

/** As much of pino's logger as a system uses, so that `mdzos run` need not load pino. */
export type Log = Readonly<Record<"debug" | "info" | "warn" | "error", LogLine>>;
