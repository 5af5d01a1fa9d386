import { expect, it } from "vitest";
import { Disk } from "#disk-store/formats/multidos/index";
import { runNow, waitUntil } from "#task";
import { blankVolume, pattern } from "./volumes.ts";

/** A disk at the far end of a link: calls that are under way together share a round trip. */
function distantDisk() {
  const volume = blankVolume(2048);
  runNow(new Disk(volume).format());
  let trips = 0;
  const distant = (call) =>
    function* (...request) {
      const sentAt = trips;
      yield* waitUntil(() => trips > sentAt);
      return yield* volume[call](...request);
    };
  const calls = ["read", "write", "readDirectory", "writeGuarded"].map((call) => [
    call,
    distant(call),
  ]);
  const disk = new Disk({ sectors: 2048, directorySectors: 17, ...Object.fromEntries(calls) });
  function count(task) {
    const before = trips;
    for (const wait of task) {
      trips += wait.isOver() ? 0 : 1;
    }
    return trips - before;
  }
  count(disk.refresh());
  return { disk, count };
}

const DATA = pattern(30 * 1024);

it("saves 30K in three round trips, and loads it in one", () => {
  const { disk, count } = distantDisk();
  expect([count(disk.writeFile("A", DATA)), count(disk.readFile("A"))]).toEqual([3, 1]);
});

it("moves 30K a sector at a time in few round trips", () => {
  const { disk, count } = distantDisk();
  function* bySector(isWriting) {
    const file = yield* disk.create("A");
    for (let position = 0; position < DATA.length; position += 256) {
      yield* isWriting
        ? file.write(position, DATA.subarray(position, position + 256))
        : file.read(position, 256);
    }
    yield* file.close();
  }
  expect([count(bySector(true)), count(bySector(false))]).toEqual([13, 2]);
});
