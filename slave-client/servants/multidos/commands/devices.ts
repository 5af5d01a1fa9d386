// DEVICE, LINK and ROUTE.
import type { Task } from "#task";
import { hexWord } from "../../../hex.ts";
import { filespecOf, readArguments } from "../dos/arguments.ts";
import { DEVICE_NAMES, isInput, type DeviceName } from "../dos/device-names.ts";
import { CommandError } from "../dos/errors.ts";
import { hasFlag, type SystemFlag } from "../dos/flags.ts";
import { parameterError } from "../dos/parameters.ts";
import { RoutedFile } from "../dos/routing.ts";
import type { Session } from "../session.ts";

function devicesOf({ devices }: Session): DeviceName[] {
  return DEVICE_NAMES.filter((name) => devices.dcbOf(name) !== undefined);
}

/** Other systems write *PR. */
function nameIn(word = ""): DeviceName | undefined {
  return DEVICE_NAMES.find((name) => name === word.replace(/^\*/, "").toUpperCase());
}

function deviceOf(session: Session, word: string | undefined): DeviceName {
  const device = nameIn(word);
  if (!device || !devicesOf(session).includes(device)) {
    throw parameterError(`the devices are ${devicesOf(session).join(", ")}`);
  }
  return device;
}

function requirePermission(session: Session, inhibitor: SystemFlag, action: string): void {
  if (hasFlag(session, inhibitor)) {
    throw new CommandError(`A program has inhibited ${action}.`);
  }
}

function describe(session: Session, device: DeviceName): string {
  const { routing } = session.devices;
  const target = routing.targetOf(device);
  const sources = DEVICE_NAMES.filter((source) => routing.isLinked(device, source));
  return [
    `${device} = ${isInput(device) ? "I" : "O"} at X'${hexWord(routing.driverOf(device))}'`,
    ...(target
      ? [`routed to ${target instanceof RoutedFile ? `:${target.file.drive}` : target}`]
      : []),
    ...sources.map((source) => `linked to ${source}`),
  ].join(", ");
}

export function device(session: Session): Task<void> {
  return session.console.printLines(devicesOf(session).map((name) => describe(session, name)));
}

export function* link(session: Session, tail: string): Task<void> {
  const { routing } = session.devices;
  const { words } = readArguments(tail, 2);
  if (words.length === 0) {
    requirePermission(session, "unlinkInhibited", "un-LINK");
    return routing.unlinkAll();
  }
  const [listener, source] = [deviceOf(session, words[0]), deviceOf(session, words[1])];
  requirePermission(session, "linkInhibited", "LINK");
  if (isInput(listener) || isInput(source)) {
    throw parameterError("LINK is for output devices");
  }
  if (listener === source || routing.listenersOf(listener).includes(source)) {
    throw new CommandError("That LINK would make a loop.");
  }
  if (routing.targetOf(listener) === source || routing.targetOf(source) === listener) {
    throw new CommandError(`${listener} and ${source} are routed already.`);
  }
  routing.link(listener, source);
}

function checkRoute({ devices }: Session, from: DeviceName, to: DeviceName): void {
  if (from === to || isInput(from) !== isInput(to)) {
    throw new CommandError(`${from} cannot be routed to ${to}.`);
  }
  if (from === "KI") {
    throw new CommandError("Nothing is connected to SI, so no key would ever come.");
  }
  if (devices.routing.isLinked(from, to) || devices.routing.isLinked(to, from)) {
    throw new CommandError(`${from} and ${to} are linked already.`);
  }
}

/** What is sent is added to the file's end. */
function* openRoutedFile(session: Session, word: string | undefined): Task<RoutedFile> {
  const file = yield* session.files.create(filespecOf(session, word));
  // A file that cannot be written is refused now, and not at the first byte.
  yield* file.write(0, new Uint8Array(0));
  const { files } = session.devices.routing;
  return files.find((routed) => routed.file.identity === file.identity) ?? new RoutedFile(file);
}

export function* route(session: Session, tail: string): Task<void> {
  const { devices } = session;
  const { words } = readArguments(tail, 2);
  yield* devices.saveRoutedFiles();
  if (words.length === 0) {
    requirePermission(session, "unrouteInhibited", "un-ROUTE");
    return devices.routing.unrouteAll();
  }
  const from = deviceOf(session, words[0]);
  requirePermission(session, "routeInhibited", "ROUTE");
  if (nameIn(words[1])) {
    const to = deviceOf(session, words[1]);
    checkRoute(session, from, to);
    return devices.routing.route(from, to);
  }
  if (isInput(from)) {
    throw parameterError("only output goes to a file, and DO reads one");
  }
  devices.routing.route(from, yield* openRoutedFile(session, words[1]));
}
