// LINK and ROUTE. A link is a bit of the LINK byte. A route gives one DCB another's driver, and is
// noted in the ROUTE byte.
import type { Task } from "#task";
import type { Carrier, ObjectCarrier } from "../../../board/carrier.ts";
import { Dcb, type Computer } from "../../trs80/index.ts";
import { dcbOf, type DeviceName } from "./device-names.ts";
import { setBits, setFlag } from "./flags.ts";
import type { OpenFile } from "./open-file.ts";

type Pair = readonly [first: DeviceName, second: DeviceName];

/** By bit. In the LINK byte, the first gets a copy of what the second is sent. */
const OUTPUT_PAIRS: readonly Pair[] = [
  ["PR", "SO"],
  ["PR", "DO"],
  ["DO", "PR"],
  ["DO", "SO"],
  ["SO", "PR"],
  ["SO", "DO"],
];
const ROUTE_PAIRS: readonly Pair[] = [...OUTPUT_PAIRS, ["KI", "SI"], ["SI", "KI"]];
const ALL_LINKS = (1 << OUTPUT_PAIRS.length) - 1;
/** A route to a file has the bit of a route to this device. */
const IN_PLACE_OF_FILE: Partial<Record<DeviceName, DeviceName>> = { PR: "SO", DO: "PR", SO: "DO" };

/** A file's bytes are written when there are this many, or when a line of input is awaited. */
const MAX_UNWRITTEN = 4096;

function maskOf(device: DeviceName, other: DeviceName | undefined): number {
  const bit = ROUTE_PAIRS.findIndex(([first, second]) => first === device && second === other);
  return bit < 0 ? 0 : 1 << bit;
}

export class RoutedFile {
  readonly file: OpenFile;
  readonly #unwritten: number[] = [];

  constructor(file: OpenFile) {
    this.file = file;
  }

  *put(byte: number): Task<void> {
    if (this.#unwritten.push(byte) >= MAX_UNWRITTEN) {
      yield* this.flush();
    }
  }

  *flush(): Task<void> {
    if (this.#unwritten.length > 0) {
      const bytes = Uint8Array.from(this.#unwritten.splice(0));
      yield* this.file.claim();
      yield* this.file.write(this.file.size, bytes);
      yield* this.file.close();
    }
  }

  carry(state: Carrier): void {
    state.contents("unwritten", this.#unwritten);
  }
}

interface Route {
  readonly target: DeviceName | RoutedFile;
  /** Where the bytes end up, if that is a file. */
  readonly file: RoutedFile | undefined;
  readonly ownDriver: number;
}

export class Routing {
  readonly #computer: Computer;
  readonly #fileDriver: number;
  readonly #routes = new Map<DeviceName, Route>();

  constructor(computer: Computer, fileDriver: number) {
    this.#computer = computer;
    this.#fileDriver = fileDriver;
  }

  get files(): RoutedFile[] {
    return [...this.#routes.values()].flatMap(({ file }) => file ?? []);
  }

  fileOf(device: DeviceName): RoutedFile | undefined {
    return this.#routes.get(device)?.file;
  }

  targetOf(device: DeviceName): DeviceName | RoutedFile | undefined {
    return this.#routes.get(device)?.target;
  }

  driverOf(device: DeviceName): number {
    return this.#computer.memory.readWord(this.#driverField(device));
  }

  isLinked(listener: DeviceName, source: DeviceName): boolean {
    const { memory, at } = this.#computer;
    return (memory.readByte(at.LINK) & ALL_LINKS & maskOf(listener, source)) !== 0;
  }

  /** Those that get a copy of its bytes, at first hand or not. Each is there once. */
  listenersOf(source: DeviceName): DeviceName[] {
    const { memory, at } = this.#computer;
    if ((memory.readByte(at.LINK) & ALL_LINKS) === 0) {
      return [];
    }
    const reached = new Set([source]);
    for (const device of reached) {
      OUTPUT_PAIRS.filter(([first]) => this.isLinked(first, device)).forEach(([first]) =>
        reached.add(first),
      );
    }
    return [...reached].slice(1);
  }

  link(listener: DeviceName, source: DeviceName): void {
    setBits(this.#computer, this.#computer.at.LINK, maskOf(listener, source), true);
  }

  unlinkAll(): void {
    setBits(this.#computer, this.#computer.at.LINK, ALL_LINKS, false);
  }

  route(device: DeviceName, target: DeviceName | RoutedFile): void {
    const isFile = target instanceof RoutedFile;
    const ownDriver = this.#routes.get(device)?.ownDriver ?? this.driverOf(device);
    const driver = isFile ? this.#fileDriver : this.driverOf(target);
    this.#routes.set(device, { target, file: isFile ? target : this.fileOf(target), ownDriver });
    this.#computer.memory.writeWord(this.#driverField(device), driver);
    this.#noteRoutes();
  }

  unrouteAll(): void {
    for (const [device, { ownDriver }] of this.#routes) {
      this.#computer.memory.writeWord(this.#driverField(device), ownDriver);
    }
    this.#routes.clear();
    this.#noteRoutes();
  }

  carry(state: Carrier, carryOpenFile: ObjectCarrier<OpenFile>): void {
    state.objectsIn("routes", this.#routes, (own, route) => {
      const file = own.object("file", route?.file, (inner, existing) => {
        const opened = carryOpenFile(inner, existing?.file);
        const routed = existing ?? new RoutedFile(opened);
        routed.carry(inner);
        return routed;
      });
      const device = own.value("device", route?.target === file ? undefined : route?.target);
      const ownDriver = own.given("ownDriver", route?.ownDriver);
      return route ?? { target: device ?? (file as RoutedFile), file, ownDriver };
    });
  }

  #noteRoutes(): void {
    const { memory, at } = this.#computer;
    let bits = 0;
    for (const [device, { target }] of this.#routes) {
      bits |= maskOf(device, target instanceof RoutedFile ? IN_PLACE_OF_FILE[device] : target);
    }
    memory.writeByte(at.ROUTE, bits);
    setFlag(this.#computer, "routedToFile", this.files.length > 0);
  }

  #driverField(device: DeviceName): number {
    return (dcbOf(this.#computer, device) ?? 0) + Dcb.driver;
  }
}
