import { ThreadPool } from "../threads/thread-pool.ts";
import type * as pureWork from "./pure-work.ts";

export const onThread = new ThreadPool<typeof pureWork>("server/bulk/pure-work");
