import type { Account } from "./accounts.ts";

export function isOperator({ account }: { readonly account: Account }): boolean {
  return account.role === "operator";
}
