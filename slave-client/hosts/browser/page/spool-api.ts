// The master's routes for one's own print jobs.
import type { JobState } from "#protocol";
import { request, requestJson } from "./api.ts";
import type { Query, SystemAddress } from "./system-address.ts";

export interface PrintJob {
  readonly id: number;
  readonly printer: number;
  readonly slave: number;
  readonly state: JobState;
  readonly bytes: number;
  readonly owner: string;
  readonly sender: string;
  readonly title: string;
  readonly note: string;
  readonly heldByOperator: boolean;
  readonly cutShort: boolean;
  readonly created: string;
}

export type JobAction = "hold" | "release" | "cancel" | "reprint" | "remove";

const JOBS = ["api", "spool", "jobs"];

export class SpoolApi {
  readonly #address: SystemAddress;

  constructor(address: SystemAddress) {
    this.#address = address;
  }

  ownJobs(): Promise<PrintJob[]> {
    return requestJson(this.#address.route(JOBS, { own: true }));
  }

  documentUrl(id: number, query: Query): URL {
    return this.#address.route([...JOBS, String(id), "document"], query);
  }

  async text(id: number): Promise<string> {
    return (await request(this.documentUrl(id, { format: "text" }))).text();
  }

  async act(id: number, action: JobAction): Promise<void> {
    const path = [...JOBS, String(id)];
    await (action === "remove"
      ? request(this.#address.route(path), { method: "DELETE" })
      : request(this.#address.route([...path, action]), { method: "POST" }));
  }
}
