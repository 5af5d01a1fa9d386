import type { DiskStore } from "#disk-store/sqlite/disk-store";
import type * as check from "../system/check.ts";
import { checkOpen, type Report } from "../system/check.ts";
import { ThreadPool } from "../threads/thread-pool.ts";

const checkers = new ThreadPool<Pick<typeof check, "checkFile">>("server/system/check");

/** A thread reads the file through a connection of its own. */
export async function checkRunning(store: DiskStore, segmentName?: string): Promise<Report> {
  return store.isOnDisk
    ? checkers.call("checkFile", [store.database.name, "beside-master", segmentName])
    : checkOpen(store, segmentName);
}
