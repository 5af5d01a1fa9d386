// The machine language interface at 0005H (MicroDoZ manual §3).
import { DiskCode } from "#protocol";
import type { Routines } from "../../../executive/executive.ts";
import { onLocalStack } from "../console.ts";
import type { MicroDoz } from "../microdoz.ts";
import { setResult, type Calls } from "./call.ts";
import type { DirectoryBuffer } from "./directory-buffer.ts";
import { diskCalls } from "./disk.ts";
import { ioCalls } from "./io.ts";
import { numberCalls } from "./numbers.ts";
import { systemCalls } from "./system.ts";

export function callRoutines(doz: MicroDoz, buffer: DirectoryBuffer): Routines {
  const { machine } = doz;
  const calls: Calls = {
    ...ioCalls(doz),
    ...numberCalls(doz),
    ...diskCalls(doz, buffer),
    ...systemCalls(doz),
  };
  return {
    *"microdoz.call"() {
      const call = calls[machine.registers.c];
      if (call) {
        yield* onLocalStack(machine, call());
      } else {
        setResult(machine, DiskCode.fileError, true);
      }
    },
  };
}
