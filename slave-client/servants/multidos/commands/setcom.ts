// SETCOM. The serial port leads to the user's paper tray, which takes any setting alike.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { readArguments } from "../dos/arguments.ts";
import type { Session } from "../session.ts";

const NAMES = [
  "BAUD",
  "WORD",
  "STOP",
  "ODD",
  "EVEN",
  "PE",
  "PD",
  "TE",
  "TD",
  "DTR",
  "RTS",
] as const;
// prettier-ignore
const BAUD_RATES = [
  50, 75, 110, 134, 150, 300, 600, 1200, 1800, 2000, 2400, 3600, 4800, 7200, 9600, 19200,
];
const WORD_LENGTHS = [5, 6, 7, 8];
const STOP_BITS = [1, 2];

const AT_BOOT = {
  baud: 300,
  word: 8,
  stop: 1,
  isOdd: false,
  hasParity: false,
  transmits: true,
  isDtrHigh: true,
  isRtsHigh: true,
};

const LINES = new WeakMap<Session, typeof AT_BOOT>();

export function carrySerialLine(session: Session, state: Carrier): void {
  LINES.set(session, state.value("serialLine", LINES.get(session) ?? AT_BOOT));
}

export function* setcom(session: Session, tail: string): Task<void> {
  const { parameters } = readArguments(tail, 0, NAMES);
  const old = LINES.get(session) ?? AT_BOOT;
  const line = parameters.isEmpty
    ? old
    : {
        baud: parameters.numberAmong("BAUD", BAUD_RATES) ?? old.baud,
        word: parameters.numberAmong("WORD", WORD_LENGTHS) ?? old.word,
        stop: parameters.numberAmong("STOP", STOP_BITS) ?? old.stop,
        isOdd: parameters.either("ODD", "EVEN") ?? old.isOdd,
        hasParity: parameters.either("PE", "PD") ?? old.hasParity,
        transmits: parameters.either("TE", "TD") ?? old.transmits,
        isDtrHigh: parameters.isOn("DTR"),
        isRtsHigh: parameters.isOn("RTS"),
      };
  LINES.set(session, line);
  const settings = [
    `BAUD=${line.baud}`,
    line.isOdd ? "ODD" : "EVEN",
    `WORD=${line.word}`,
    `STOP=${line.stop}`,
    line.hasParity ? "PE" : "PD",
    line.transmits ? "TE" : "TD",
    ...(line.isDtrHigh ? ["DTR"] : []),
    ...(line.isRtsHigh ? ["RTS"] : []),
  ];
  yield* session.console.printLine(settings.join(", "));
}
