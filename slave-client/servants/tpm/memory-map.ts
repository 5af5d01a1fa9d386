// TPM-II has CP/M's memory map, with its own tables in a free part of the LIOS:
//
//   D4F0-D4FF  the serial number and the version
//   D500-DFBF  an extended DPB and DPH for each of eight drives

export const TpmAddress = {
  serialNumber: 0xd4f0,
  version: 0xd4f8,
  diskTables: 0xd500,
} as const;

/** Places in the PIOS's jump table, after CP/M's 17. */
export const INTERCEPT_VECTOR = 24;
