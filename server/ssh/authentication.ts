import ssh2, { type AuthContext, type PublicKeyAuthContext } from "ssh2";
import type { Account } from "../accounts/accounts.ts";
import type { Caller } from "../hosted/hosted-boards.ts";

/** The client has asked whether a key would do, and has yet to sign with it. */
export const KEY_WOULD_DO = "key-would-do";

type Verdict = Account | typeof KEY_WOULD_DO | undefined;

function judgeKey({ system, name }: Caller, context: PublicKeyAuthContext): Verdict {
  const { key, signature, blob, hashAlgo } = context;
  const account = system.accounts.findByName(name);
  if (!account || !system.accounts.sshKeys.has(account.id, key.data)) {
    return undefined;
  }
  if (!signature || !blob) {
    return KEY_WOULD_DO;
  }
  const parsed = ssh2.utils.parseKey(key.data);
  // `verify` gives an Error for a signature that it cannot read.
  const isSigned = !(parsed instanceof Error) && parsed.verify(blob, signature, hashAlgo) === true;
  return isSigned ? account : undefined;
}

/** Undefined turns the attempt down. Throws `TooManyError` over the limit on passwords. */
export async function judge(
  caller: Caller,
  context: AuthContext,
  address: string,
): Promise<Verdict> {
  if (caller.guest) {
    return caller.guest;
  }
  switch (context.method) {
    case "publickey":
      return judgeKey(caller, context);
    case "password":
      return caller.system.signIn.byPassword(caller.name, context.password, address);
    default:
      return undefined;
  }
}
