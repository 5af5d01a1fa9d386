/** What CP/M tells a host that runs commands for a script. Each follows the output that came before it. */
export type CommandEvent =
  /** The prompt is about to be shown. */
  | { readonly type: "prompt" }
  /** What follows is the command's own output. */
  | { readonly type: "started" }
  /** A command was not understood or could not be loaded, or the BDOS has shown an error. */
  | { readonly type: "failed"; readonly message: string }
  /** By call 108. */
  | { readonly type: "return-code"; readonly code: number };
