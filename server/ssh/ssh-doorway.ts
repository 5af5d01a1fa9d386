// SSH gives a hosted board or SFTP, and nothing else: no command and no forwarding.
import type { Socket } from "node:net";
import ssh2, { type AuthContext, type Connection, type ServerChannel, type Session } from "ssh2";
import { ESCAPE_KEY } from "#slave-client/hosts/node/escape-key";
import type { Account } from "../accounts/accounts.ts";
import { TooManyError } from "../accounts/passwords.ts";
import { Doorway, FAREWELL_MS, type DoorwayOptions } from "../hosted/doorway.ts";
import type { Line } from "../hosted/line.ts";
import type { System } from "../system/system.ts";
import { judge, KEY_WOULD_DO } from "./authentication.ts";
import { FileTree } from "./file-tree.ts";
import { loadHostKey } from "./host-key.ts";
import { SftpSession, type OpenCount } from "./sftp-session.ts";

/** On one connection. An agent offers each of its keys in turn. */
export const MAX_ATTEMPTS = 20;

/** By account. */
const openCounts = new WeakMap<System, Map<number, OpenCount>>();

function lineOver(channel: ServerChannel, hasTerminal: boolean): Line {
  const lineEnd = hasTerminal ? "\r\n" : "\n";
  return {
    keys: channel.setEncoding("utf8"),
    isScripted: !hasTerminal,
    escapeKey: ESCAPE_KEY,
    write: (text, written) => channel.write(text, written),
    close(farewell, isFailure) {
      if (farewell !== undefined) {
        channel.stderr.write(lineEnd + farewell + lineEnd);
      }
      channel.write(hasTerminal && farewell === undefined ? lineEnd : "", () => {
        channel.exit(isFailure ? 1 : 0);
        channel.end();
      });
    },
  };
}

class SshVisit {
  readonly #client: Connection;
  readonly #socket: Socket;
  readonly #options: DoorwayOptions;
  #attempts = 0;
  #hasSession = false;

  constructor(client: Connection, socket: Socket, options: DoorwayOptions, signedIn: () => void) {
    this.#client = client;
    this.#socket = socket;
    this.#options = options;
    client.on("error", (error) => options.log.debug({ reason: error.message }, "SSH failed"));
    client.on("ready", signedIn);
    client.on("authentication", (context) => {
      this.#authenticate(context).catch((error: unknown) => {
        if (!(error instanceof TooManyError)) {
          options.log.error({ err: error }, "an SSH sign-in could not be judged");
        }
        this.#hangUp();
      });
    });
  }

  async #authenticate(context: AuthContext): Promise<void> {
    if (++this.#attempts > MAX_ATTEMPTS) {
      return this.#hangUp();
    }
    const address = this.#socket.remoteAddress ?? "";
    const caller = this.#options.boards.identify(context.username);
    const verdict = caller && (await judge(caller, context, address));
    const isAdmitted = typeof verdict === "object";
    // A client offers each key that it has, so one that will not do is no failure.
    if (caller && !caller.guest && (isAdmitted || context.method === "password")) {
      caller.system.audit.recordSignIn({ way: "by SSH", address, name: caller.name, isAdmitted });
    }
    if (!caller || !verdict) {
      if (context.method === "password") {
        this.#options.log.warn({ address }, "a sign-in failed");
      }
      return context.reject(["publickey", "password"]);
    }
    if (verdict !== KEY_WOULD_DO && !this.#socket.destroyed) {
      this.#serve(caller.system, verdict);
    }
    context.accept();
  }

  #serve(system: System, account: Account): void {
    const stopWatching = system.accounts.onChange(() => {
      if (!system.accounts.readmit(account)) {
        setTimeout(() => this.#socket.destroy(), FAREWELL_MS).unref();
      }
    });
    this.#socket.once("close", stopWatching);
    this.#client.on("session", (accept, reject) => {
      if (this.#hasSession) {
        return reject();
      }
      this.#hasSession = true;
      const session = accept();
      this.#offerBoard(session, system, account);
      this.#offerFiles(session, system, account);
    });
  }

  #offerFiles(session: Session, system: System, account: Account): void {
    session.once("sftp", (accept) => {
      const counts = openCounts.get(system) ?? new Map<number, OpenCount>();
      const count = counts.get(account.id) ?? { files: 0 };
      openCounts.set(system, counts.set(account.id, count));
      const tree = new FileTree(system, account, this.#socket.remoteAddress ?? "");
      const channel = accept();
      const sftp = new SftpSession(channel, tree, count, this.#options.log);
      channel.on("error", () => this.#hangUp());
      channel.on("end", () => void sftp.finish());
      this.#socket.once("close", () => sftp.end());
    });
  }

  #offerBoard(session: Session, system: System, account: Account): void {
    let hasTerminal = false;
    session.on("pty", (accept) => {
      hasTerminal = true;
      accept?.();
    });
    session.on("exec", (accept) => {
      const advice = "mdzos takes no command here. Sign in without one, or pipe lines in.";
      lineOver(accept(), hasTerminal).close(advice, true);
    });
    session.once("shell", (accept) => {
      const channel = accept();
      const signals = this.#options.boards.connect(system, account, lineOver(channel, hasTerminal));
      channel.on("error", () => signals.hungUp());
      session.on("close", () => signals.hungUp());
      // Before ssh2 ends the channel's input, which would pass for the end of a script.
      this.#socket.prependListener("end", () => signals.hungUp());
      this.#socket.prependListener("close", () => signals.hungUp());
    });
  }

  #hangUp(): void {
    this.#client.end();
    this.#socket.destroySoon();
  }
}

export function openSshDoorway(options: DoorwayOptions): Doorway {
  const hostKeys = [loadHostKey(options.dataFolder)];
  // ssh2 does not say which socket a client came on, so each socket has a server of its own.
  return new Doorway((socket, signedIn) =>
    new ssh2.Server(
      { hostKeys, ident: "mdzos" },
      (client) => new SshVisit(client, socket, options, signedIn),
    )
      .on("error", () => socket.destroy())
      .injectSocket(socket),
  );
}
