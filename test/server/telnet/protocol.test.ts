import fc from "fast-check";
import { expect, test } from "vitest";
import { TelnetProtocol } from "#server/telnet/protocol";

const [IAC, DONT, DO, WONT, WILL, SB, BRK, SE] = [255, 254, 253, 252, 251, 250, 243, 240];

function converse(...pieces: number[][]) {
  const heard = { keys: [], sent: [], breaks: 0 };
  const protocol = new TelnetProtocol({
    send: (bytes) => heard.sent.push(...bytes),
    break: () => heard.breaks++,
  });
  const opening = heard.sent.splice(0);
  pieces.forEach((piece) => heard.keys.push(...protocol.decode(Uint8Array.from(piece))));
  return { ...heard, opening, protocol };
}

test("it opens by offering echo and character mode, and takes the answers in silence", () => {
  const { opening, sent } = converse([IAC, DO, 1, IAC, DO, 3, IAC, WONT, 3]);
  expect([opening, sent]).toEqual([[IAC, WILL, 1, IAC, WILL, 3, IAC, DO, 3], []]);
});

test.each([
  ["CR NUL", [65, 13, 0, 66], [65, 13, 66]],
  ["CR LF", [13, 10, 13, 10], [13, 13]],
  ["a bare CR", [13, 13, 65], [13, 13, 65]],
  ["LF and NUL as keys", [10, 0], [10, 0]],
  ["a doubled IAC", [IAC, IAC], [255]],
  ["a window size with IAC in it", [IAC, SB, 31, 0, IAC, IAC, SE, 24, IAC, SE, 65], [65]],
  ["a whole Synch", [IAC, 242, 65], [65]],
  ["a Synch whose IAC was the urgent byte", [242, 65], [65]],
  ["a Synch whose mark was the urgent byte", [IAC, 65], [65]],
  ["interrupt and erase", [IAC, 244, IAC, 247], [3, 8]],
])("%s", (_name, bytes, keys) => {
  expect(converse(bytes).keys).toEqual(keys);
});

test("Break is no key", () => {
  expect(converse([65, IAC, BRK])).toMatchObject({ keys: [65], breaks: 1 });
});

test("an unknown option is refused, and only a change is answered", () => {
  expect(converse([IAC, DO, 6, IAC, WILL, 34, IAC, DONT, 6, IAC, WONT, 34]).sent).toEqual([
    IAC,
    WONT,
    6,
    IAC,
    DONT,
    34,
  ]);
  expect(converse([IAC, DO, 0, IAC, DO, 0, IAC, DONT, 0]).sent).toEqual([
    IAC,
    WILL,
    0,
    IAC,
    WONT,
    0,
  ]);
});

test("a bare CR goes out as CR NUL, except in binary", () => {
  expect(String(converse().protocol.encode("A\rB\r\n"))).toBe("A\r\0B\r\n");
  expect(String(converse([IAC, DO, 0]).protocol.encode("A\rB"))).toBe("A\rB");
});

test("it makes no difference where the bytes are split", () => {
  const byte = fc.oneof(
    fc.constantFrom(IAC, IAC, DO, WILL, SB, SE, BRK, 13, 10, 0, 1),
    fc.nat(255),
  );
  fc.assert(
    fc.property(fc.array(fc.array(byte)), (pieces) => {
      const { keys, sent, breaks } = converse(pieces.flat());
      expect(converse(...pieces)).toMatchObject({ keys, sent, breaks });
    }),
  );
});
