import type { Command } from "commander";
import { lazily, serverCommand } from "./options.ts";

export function addServeCommand(program: Command): void {
  serverCommand(program, "serve", "run the master, and print the operator's sign-in link")
    .option("--port <number>", "the port to listen on; 0 picks a free one")
    .option("--host <address>", "the address to listen on (default: loopback only)")
    .option("--ssh-port <number>", "also take terminals over SSH, on this port")
    .option("--telnet-port <number>", "also take terminals over telnet, which is not encrypted")
    .option("--public-url <url>", "the address that users reach, for links")
    .option("--guests", "let people in without an invitation")
    .option("--log-level <level>", "silent, error, warn, info or debug")
    .option("--settings <file>", "a settings file (default: settings.json in the data directory)")
    .option("--joemast <file>", "run the master's Z80 on this source, in place of the release's")
    .action(lazily(async () => (await import("../commands/serve.ts")).serve));
}
