// The requests whose work grows with what they are given, each as large as it may be, in an order
// in which each finds what it needs. Every answer is checked.
import { randomBytes } from "node:crypto";
import { unzipSync, zipSync } from "fflate";
import { blockOutput, Device, printerRelease, SECTOR_SIZE, type SegmentKind } from "#protocol";
import { MAX_UPLOAD_BYTES } from "#server/http/limits";
import { expectEqual, expectIn } from "../harness.ts";
import { attachSlave } from "./frame-slave.ts";
import type { SystemAddress } from "./servers.ts";

export type Request = readonly [what: string, send: () => Promise<unknown>];

const MEGABYTE = 1024 * 1024;
const JOB_BYTES = 2 * MEGABYTE;
const ABANDON_MS = 300;

/** A little under the most that one file of each kind can be, or be sent as. */
const LARGEST_FILES: Record<SegmentKind, number> = {
  cpm: 8 * MEGABYTE,
  microdoz: MAX_UPLOAD_BYTES,
  multidos: MAX_UPLOAD_BYTES - 1024,
};
const MOST_FILES: Record<SegmentKind, number> = { cpm: 1000, microdoz: 1000, multidos: 200 };

const textOfSize = (bytes: number, line = "A line of café text.\n"): Buffer =>
  Buffer.from(line.repeat(Math.floor(bytes / Buffer.byteLength(line))));

class Client {
  readonly address: Required<SystemAddress>;

  constructor(address: Required<SystemAddress>) {
    this.address = address;
  }

  async json<Answer>(method: string, path: string, json?: object): Promise<Answer> {
    const body = JSON.stringify(json ?? (method === "GET" ? undefined : {}));
    const text = await (await this.address.call(path, { method, body })).text();
    return (text && JSON.parse(text)) as Answer;
  }

  async upload<Answer>(method: string, path: string, bytes: Uint8Array): Promise<Answer> {
    const request = { method, body: bytes as BodyInit, type: "application/octet-stream" };
    return (await (await this.address.call(path, request)).json()) as Answer;
  }

  async download(path: string, signal?: AbortSignal): Promise<Buffer> {
    return Buffer.from(await (await this.address.call(path, { signal })).arrayBuffer());
  }

  async expectRefusal(sending: Promise<unknown>, words: string): Promise<void> {
    expectIn(await sending.then(() => "It was taken.", String), words);
  }
}

function* largeTexts(client: Client): Iterable<Request> {
  const text = textOfSize(MAX_UPLOAD_BYTES);
  const bomb = zipSync({ "BOMB.TXT": textOfSize(31 * MEGABYTE) });
  for (const segment of ["CPM", "TRS80"]) {
    const put = (): Promise<unknown> =>
      client.upload("PUT", `segments/${segment}/files/A.TXT`, text);
    const unzip = (): Promise<unknown> => client.upload("POST", `segments/${segment}/zip`, bomb);
    yield [`a 16 MB text for ${segment}`, () => client.expectRefusal(put(), "no-room")];
    yield [
      `a 31 MB text in a small ZIP for ${segment}`,
      () => client.expectRefusal(unzip(), "no-room"),
    ];
  }
}

function* largeFile(client: Client, kind: SegmentKind): Iterable<Request> {
  const [first, second] = [0, 1].map(() => randomBytes(LARGEST_FILES[kind])) as [Buffer, Buffer];
  const file = "segments/BIG/files/BIG.DAT";
  const expectFile = async (path: string, data: Buffer): Promise<void> =>
    expectEqual((await client.download(path)).equals(data), true, "A large file");
  let id = 0;
  const requests: Record<string, () => Promise<unknown>> = {
    "making a segment": () => client.json("POST", "segments", { name: "BIG", kind, size: "20M" }),
    "the largest file in": () => client.upload("PUT", file, first),
    "the file out": () => expectFile(file, first),
    "the file out as text": () => client.download(`${file}?text=true`),
    "a snapshot": async () =>
      ({ id } = await client.json<{ id: number }>("POST", "segments/BIG/snapshots")),
    "the file replaced": () => client.upload("PUT", `${file}?replace=true`, second),
    "the file out of the snapshot": () => expectFile(`snapshots/${id}/files/BIG.DAT`, first),
    "the file deleted": () => client.json("DELETE", file),
    "the file restored": () => client.json("POST", `snapshots/${id}/files/BIG.DAT/restore`),
    "the segment restored": () => client.json("POST", `snapshots/${id}/restore`),
    "the segment grown": () => client.json("PATCH", "segments/BIG", { size: "26M" }),
    "the grown segment restored": () => client.json("POST", `snapshots/${id}/restore`),
    "the snapshot as a new segment": () => client.json("POST", `snapshots/${id}/restore?name=COPY`),
    "the file out of that": () => expectFile("segments/COPY/files/BIG.DAT", first),
    "deleting a segment": () => client.json("DELETE", "segments/COPY"),
    "deleting the grown segment": () => client.json("DELETE", "segments/BIG"),
    "deleting the snapshot": () => client.json("DELETE", `snapshots/${id}`),
  };
  for (const [what, send] of Object.entries(requests)) {
    yield [`${kind}: ${what}`, send];
  }
}

function* manyFiles(client: Client, kind: SegmentKind): Iterable<Request> {
  const count = MOST_FILES[kind];
  const files = Array.from({ length: count }, (_, number) => [
    `F${number}.DAT`,
    randomBytes(15_360),
  ]);
  const archive = zipSync(Object.fromEntries(files) as Record<string, Buffer>, { level: 0 });
  const put = async (outcome: string): Promise<void> => {
    const path = "segments/MANY/zip?replace=true";
    const arrivals = await client.upload<{ outcome: string }[]>("POST", path, archive);
    expectEqual(arrivals.filter((arrival) => arrival.outcome === outcome).length, count, "A count");
  };
  const get = async (): Promise<void> => {
    const unpacked = unzipSync(await client.download("segments/MANY/zip"));
    expectEqual(Object.keys(unpacked).length, count, "The number of files in the ZIP");
  };
  yield [
    `${kind}: making a segment`,
    () => client.json("POST", "segments", { name: "MANY", kind, size: "26M" }),
  ];
  yield [`${kind}: a ZIP of ${count} files in`, () => put("added")];
  yield [`${kind}: the same over them`, () => put("replaced")];
  yield [`${kind}: the files listed`, () => client.json("GET", "segments/MANY/files")];
  yield [`${kind}: the ZIP out`, get];
  yield [`${kind}: the segment checked`, () => client.json("GET", "segments/MANY/check")];
  if (kind === "cpm") {
    yield* images(client, count);
  }
  yield [`${kind}: the segment deleted`, () => client.json("DELETE", "segments/MANY")];
}

function* images(client: Client, count: number): Iterable<Request> {
  let image: Uint8Array = new Uint8Array();
  const bringIn = async (): Promise<void> => {
    const { files } = await client.upload<{ files: number }>(
      "POST",
      "images?name=IMAGE&size=26M",
      image,
    );
    expectEqual(files, count, "The number of files in the image");
  };
  const mount = (bytes: Uint8Array): Promise<unknown> =>
    client.upload("POST", "drives/3/floppy/image", bytes);
  const noise = randomBytes(64 * MEGABYTE);
  const floppyFile = randomBytes(MEGABYTE);
  yield ["an image out", async () => (image = await client.download("segments/MANY/image"))];
  yield ["the image in", bringIn];
  yield ["the image for a floppy", () => client.expectRefusal(mount(image), "no-room")];
  yield ["64 MB of noise as an image", () => client.expectRefusal(mount(noise), "invalid")];
  yield ["its segment deleted", () => client.json("DELETE", "segments/IMAGE")];
  yield ["a blank floppy", () => client.json("POST", "drives/3/floppy", { kind: "cpm" })];
  yield [
    "the floppy filled",
    () => client.upload("PUT", "segments/FLOPPY3/files/A.DAT", floppyFile),
  ];
  yield ["its image out", async () => (image = await client.download("segments/FLOPPY3/image"))];
  yield ["the floppy ejected", () => client.json("DELETE", "drives/3/floppy")];
  yield ["the image mounted", () => mount(image)];
}

function* printing(client: Client): Iterable<Request> {
  async function print(line: string): Promise<void> {
    const slave = await attachSlave(client.address);
    const job = textOfSize(JOB_BYTES - 1, line);
    const device = Device.masterPrinter;
    for (let start = 0; start < job.length; start += SECTOR_SIZE) {
      await slave.send(blockOutput.create({ device }), job.subarray(start, start + SECTOR_SIZE));
    }
    await slave.send(printerRelease.create({ device }));
  }
  for (const [id, ending] of [
    [1, "\r"],
    [2, "\r\n"],
  ] as const) {
    const document = `spool/jobs/${id}/document?format=`;
    const what = `a 2 MB job whose lines end in ${ending === "\r" ? "CR" : "CR LF"}`;
    const abandon = (): Promise<unknown> =>
      client.download(`${document}pdf`, AbortSignal.timeout(ABANDON_MS)).catch(() => undefined);
    yield [`${what}, printed`, () => print(`A line of a report.${ending}`)];
    yield [`${what}, as text`, () => client.download(`${document}text`)];
    yield [`${what}, abandoned`, () => Promise.all([abandon(), abandon(), abandon()])];
    yield [`${what}, as a PDF`, () => client.download(`${document}pdf`)];
  }
}

function* wholeSystem(client: Client): Iterable<Request> {
  const check = async (): Promise<void> =>
    expectEqual(
      (await client.json<{ isClean: boolean }>("GET", "check")).isClean,
      true,
      "The check",
    );
  yield ["a check of everything", check];
  yield ["a backup", () => client.download("backup")];
  yield ["putting back the system's programs", () => client.json("POST", "reinstall")];
  yield ["a new system", () => client.json("POST", "systems", { name: "club" })];
  for (const path of ["snapshots", "drives", "audit", "menus"]) {
    yield [`GET ${path}`, () => client.json("GET", path)];
  }
}

export function* longRequests(address: Required<SystemAddress>): Iterable<Request> {
  const client = new Client(address);
  yield* largeTexts(client);
  for (const kind of ["cpm", "microdoz", "multidos"] as const) {
    yield* largeFile(client, kind);
    yield* manyFiles(client, kind);
  }
  yield* printing(client);
  yield* wholeSystem(client);
}
