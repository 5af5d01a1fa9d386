// The bytes of the GAT by which LDOS and TRSDOS 6 know a disk's shape.

export const LdosAt = { version: 0xcb, extraCylinders: 0xcc, flags: 0xcd } as const;
/** The low three bits are one less than the granules on a track. */
export const LdosFlag = { double: 0x40, twoSided: 0x20, lateDates: 0x08 } as const;
/** 5.1 is the one whose directory is still that of TRSDOS 2.3. */
export const LDOS_VERSIONS = { first: 0x50, written: 0x51, last: 0x63 } as const;
export const FEWEST_CYLINDERS = 35;
