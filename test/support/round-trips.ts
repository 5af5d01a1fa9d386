import type { Connect } from "#protocol";

const serialOf = (frame: Uint8Array) => Buffer.from(frame).readUInt32LE();

/** A frame is one round trip later than the latest answer that the slave had when it sent it. */
export function countingRoundTrips(inner: Connect) {
  const tripOfFrame = new Map<number, number>();
  let answered = 0;
  const connect: Connect = (listener, key) => {
    const received = (message) => {
      answered = typeof message === "string" ? answered : tripOfFrame.get(serialOf(message))!;
      listener.received(message);
    };
    const channel = inner({ ...listener, received }, key);
    const send = (frame) => {
      tripOfFrame.set(serialOf(frame), answered + 1);
      channel.send(frame);
    };
    return { send, close: (code, reason) => channel.close(code, reason) };
  };
  return { connect, trips: () => answered };
}
