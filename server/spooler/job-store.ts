// Jobs and their bytes in SQLite. Nothing of them is kept in memory, so a rollback or a crash
// leaves exactly what was committed.
import type { Database, Statement } from "better-sqlite3";
import type { JobState } from "#protocol";

export interface Job {
  readonly id: number;
  /** One of the master's printers, or 1 or 5 for a slave's own port. */
  readonly printer: number;
  /** The slave that printed it, and the absolute device that it wrote to. */
  readonly slave: number;
  readonly device: number;
  /** Whose tray it is in. That is its sender's, unless it went to another slave's port. */
  readonly ownerId: number;
  readonly owner: string;
  readonly senderId: number;
  readonly sender: string;
  readonly state: JobState;
  readonly bytes: number;
  /** Its first words. */
  readonly title: string;
  readonly copies: number;
  readonly banner: boolean;
  /** An open job that will be held when it ends. */
  readonly holdAtEnd: boolean;
  /** Then only an operator may have it printed. */
  readonly heldByOperator: boolean;
  /** It was cut short. If it is still open, it takes no more bytes. */
  readonly stopped: boolean;
  /** Why it was stopped, or why its delivery failed. */
  readonly note: string;
  readonly attempts: number;
  /** Lower goes first. */
  readonly rank: number;
  /** Milliseconds since 1970. */
  readonly created: number;
}

export type NewJob = Pick<
  Job,
  "printer" | "slave" | "device" | "ownerId" | "senderId" | "banner" | "created"
>;
export type JobChanges = Partial<Omit<Job, "id" | "owner" | "sender">>;

type Flag = "banner" | "holdAtEnd" | "heldByOperator" | "stopped";
type Row = Omit<Job, Flag> & Record<Flag, number>;

/** Adding a byte rewrites its chunk, so a chunk is kept within one of SQLite's pages. */
const CHUNK_SIZE = 2048;

const SELECT_JOBS = `
  SELECT job.id, printer, slave, device, owner_id AS ownerId, owner.name AS owner,
    sender_id AS senderId, sender.name AS sender, state, bytes, title, copies, banner,
    hold_at_end AS holdAtEnd, held_by_operator AS heldByOperator, stopped, note, attempts, rank,
    job.created
  FROM print_jobs AS job
  JOIN accounts AS owner ON owner.id = owner_id
  JOIN accounts AS sender ON sender.id = sender_id`;
const IS_FINISHED = "state IN ('done', 'cancelled')";

function columnOf(field: string): string {
  return field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function valuesOf(fields: JobChanges): (string | number)[] {
  return Object.values(fields).map((value) => (typeof value === "boolean" ? Number(value) : value));
}

export class JobStore {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();

  constructor(database: Database) {
    this.#database = database;
  }

  find(id: number): Job | undefined {
    return this.#select("WHERE job.id = ?", id)[0];
  }

  /** Unfinished jobs in the order of their queues, and then the rest, newest first. */
  list(accountId?: number): Job[] {
    const order = `ORDER BY ${IS_FINISHED}, iif(${IS_FINISHED}, -job.id, rank)`;
    return accountId === undefined
      ? this.#select(order)
      : this.#select(`WHERE ? IN (owner_id, sender_id) ${order}`, accountId);
  }

  inState(state: JobState): Job[] {
    return this.#select("WHERE state = ? ORDER BY rank", state);
  }

  openAt(slave: number): Job[] {
    return this.#select("WHERE state = 'open' AND slave = ?", slave);
  }

  waitingFor(printer: number): Job[] {
    const isWaiting = "state IN ('queued', 'held')";
    return this.#select(`WHERE ${isWaiting} AND printer = ? ORDER BY rank`, printer);
  }

  /** The finished job that is the first to make way. */
  oldestFinished(senderId?: number): Job | undefined {
    const condition = `${IS_FINISHED} AND sender_id = coalesce(?, sender_id)`;
    return this.#select(`WHERE ${condition} ORDER BY job.id LIMIT 1`, senderId ?? null)[0];
  }

  usage(senderId?: number): { jobs: number; bytes: number } {
    return this.#prepare(
      `SELECT count(*) AS jobs, total(bytes) AS bytes FROM print_jobs
       WHERE sender_id = coalesce(?, sender_id)`,
    ).get(senderId ?? null) as { jobs: number; bytes: number };
  }

  /** The rank that goes behind every job. */
  lastRank(): number {
    const sql = "SELECT coalesce(max(rank), 0) + 1 FROM print_jobs";
    return this.#prepare(sql).pluck().get() as number;
  }

  /** An open job with no bytes. */
  add(job: NewJob): Job {
    const fields = { ...job, rank: this.lastRank() };
    const columns = Object.keys(fields).map(columnOf);
    const { lastInsertRowid } = this.#prepare(
      `INSERT INTO print_jobs (${columns.join()}) VALUES (${columns.map(() => "?").join()})`,
    ).run(valuesOf(fields));
    return this.find(Number(lastInsertRowid)) as Job;
  }

  change(id: number, changes: JobChanges): void {
    const settings = Object.keys(changes).map((field) => `${columnOf(field)} = ?`);
    this.#prepare(`UPDATE print_jobs SET ${settings.join()} WHERE id = ?`).run(
      ...valuesOf(changes),
      id,
    );
  }

  append(job: Job, bytes: Uint8Array): void {
    const chunk = Math.floor(job.bytes / CHUNK_SIZE);
    const earlier = this.#prepare("SELECT data FROM print_chunks WHERE job = ? AND chunk = ?")
      .pluck()
      .all(job.id, chunk) as Buffer[];
    const data = Buffer.concat([...earlier, bytes]);
    this.#prepare("REPLACE INTO print_chunks VALUES (?, ?, ?)").run(job.id, chunk, data);
    this.change(job.id, { bytes: job.bytes + bytes.length });
  }

  read(id: number): Buffer {
    const sql = "SELECT data FROM print_chunks WHERE job = ? ORDER BY chunk";
    return Buffer.concat(this.#prepare(sql).pluck().all(id) as Buffer[]);
  }

  remove(id: number): void {
    this.#prepare("DELETE FROM print_jobs WHERE id = ?").run(id);
  }

  /** Gives how many there were. */
  removeFinishedBefore(time: number): number {
    const sql = `DELETE FROM print_jobs WHERE ${IS_FINISHED} AND created < ?`;
    return this.#prepare(sql).run(time).changes;
  }

  #select(clauses: string, ...values: unknown[]): Job[] {
    return (this.#prepare(`${SELECT_JOBS} ${clauses}`).all(...values) as Row[]).map((row) => ({
      ...row,
      banner: row.banner !== 0,
      holdAtEnd: row.holdAtEnd !== 0,
      heldByOperator: row.heldByOperator !== 0,
      stopped: row.stopped !== 0,
    }));
  }

  #prepare(sql: string): Statement {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
