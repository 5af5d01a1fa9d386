// ATTRIB and PROT.
import {
  BLANK_PASSWORD,
  DEFAULT_MASTER_PASSWORD,
  DosCode,
  DosError,
  LABEL_LENGTH,
  Level,
  PASSWORD_LENGTH,
  passwordHash,
  type Disk,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { driveOf, filespecOf, readArguments } from "../dos/arguments.ts";
import { parameterError } from "../dos/parameters.ts";
import type { Session } from "../session.ts";

const PASSWORD = new RegExp(`^([A-Z][A-Z\\d]{0,${PASSWORD_LENGTH - 1}})?$`, "i");
/** So that READ and RENAME, and NONE and its like, are told apart. */
const SHORTEST_LEVEL_NAME = 3;

function hashOf(password: string): number {
  if (!PASSWORD.test(password)) {
    throw parameterError(`a password is a letter and up to ${PASSWORD_LENGTH - 1} more, or digits`);
  }
  return passwordHash(password.toUpperCase());
}

function levelOf(word: string): number {
  const levels = Object.entries(Level);
  const [, level] = levels.find(([name]) => name.startsWith(word.toLowerCase())) ?? [];
  if (level === undefined || word.length < SHORTEST_LEVEL_NAME) {
    throw parameterError(`P takes ${Object.keys(Level).join(", ").toUpperCase()}`);
  }
  return level;
}

function given<Value>(text: string | undefined, read: (text: string) => Value): Value | undefined {
  return text === undefined ? undefined : read(text);
}

export function* attrib(session: Session, tail: string): Task<void> {
  const { words, parameters } = readArguments(tail, 1, ["I", "V", "A", "U", "P"]);
  const spec = filespecOf(session, words[0]);
  if (parameters.isEmpty) {
    throw parameterError("give I, V, A=, U= or P=");
  }
  const { disk, entry } = yield* session.files.require(spec, Level.kill);
  const accessHash = given(parameters.text("A"), hashOf) ?? entry.accessHash;
  const updateHash = given(parameters.text("U"), hashOf) ?? entry.updateHash;
  yield* disk.setAttributes(entry.name, {
    isInvisible: parameters.either("I", "V") ?? entry.isInvisible,
    level: given(parameters.text("P"), levelOf) ?? entry.level,
    accessHash,
    // A blank update password would let anyone past the access password.
    updateHash: updateHash === BLANK_PASSWORD ? accessHash : updateHash,
  });
}

function* relabel({ console }: Session, disk: Disk): Task<void> {
  const { label } = yield* disk.directory();
  const name = yield* console.ask(`Disk name (${label.name})? `, LABEL_LENGTH);
  const date =
    name === undefined ? name : yield* console.ask(`Disk date (${label.date})? `, LABEL_LENGTH);
  if (date !== undefined && (name || date)) {
    yield* disk.setLabel({ name: name || label.name, date: date || label.date });
  }
}

/** Undefined at BREAK. */
function* askPassword({ console }: Session, prompt: string): Task<number | undefined> {
  return given(yield* console.ask(prompt, PASSWORD_LENGTH), (text) => hashOf(text.trim()));
}

export function* prot(session: Session, tail: string): Task<void> {
  const { words, parameters } = readArguments(tail, 1, ["LOCK", "UNLOCK", "DATE", "PW"]);
  const locks = parameters.either("LOCK", "UNLOCK");
  const { disk, directory } = yield* session.drives.open(driveOf(words[0]));
  const { label } = directory;
  if (parameters.isEmpty) {
    return yield* relabel(session, disk);
  }

  // Everyone knows the password that a disk is made with.
  const known =
    label.masterHash === DEFAULT_MASTER_PASSWORD
      ? label.masterHash
      : yield* askPassword(session, "Master password? ");
  if (known !== undefined && known !== label.masterHash) {
    throw new DosError(DosCode.accessDenied);
  }
  const masterHash =
    known !== undefined && parameters.has("PW")
      ? yield* askPassword(session, "New master password? ")
      : known;
  if (masterHash === undefined) {
    return;
  }
  if (masterHash !== label.masterHash) {
    yield* disk.setLabel({ masterHash });
  }

  const hash = locks ? masterHash : BLANK_PASSWORD;
  const { files } = yield* disk.refresh();
  const names = files.filter((file) => !file.isSystem && !file.isInvisible).map(({ name }) => name);
  yield* disk.setAttributes(names, {
    ...(locks === undefined ? {} : { accessHash: hash, updateHash: hash }),
    ...(parameters.has("DATE") ? { date: session.files.today() } : {}),
  });
}
