/** While a memory-mapped screen shows, keys that ASCII lacks come as these. The rest are ASCII. */
export const KeyCode = {
  up: 0x80,
  down: 0x81,
  left: 0x82,
  right: 0x83,
  shiftUp: 0x84,
  shiftDown: 0x85,
  shiftLeft: 0x86,
  shiftRight: 0x87,
  home: 0x88,
  /** Only ever held, never typed. */
  shift: 0x89,
  /** F2 is the next code, and so on. */
  f1: 0x91,
  /** Likewise, as far as F4. */
  shiftF1: 0xa1,
} as const;
