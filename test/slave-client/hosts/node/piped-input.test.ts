import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { keystrokesOf } from "#slave-client/hosts/node/piped-input";

async function typed(...chunks: Buffer[]) {
  const warnings: string[] = [];
  let keys = "";
  for await (const bytes of keystrokesOf(Readable.from(chunks), (text) => warnings.push(text))) {
    keys += Buffer.from(bytes).toString("latin1");
  }
  return { keys, warnings };
}

test.each(["utf8", "utf16le"] as const)("%s is typed as ASCII, wherever it is cut", (encoding) => {
  const input = Buffer.from("\uFEFFPRINT “café”\r\n\r\n\x03\nX", encoding);
  return fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: input.length - 1 }), async (cut) => {
      expect(await typed(input.subarray(0, cut), input.subarray(cut))).toEqual({
        keys: 'PRINT "cafe"\r\r\x03\rX',
        warnings: [],
      });
    }),
  );
});

test("what has no key is named", async () => {
  const { keys, warnings } = await typed(Buffer.from("5€"));
  expect([keys, warnings]).toEqual(["5", [expect.stringContaining("€")]]);
});
