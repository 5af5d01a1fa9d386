type Checksum = (bytes: Uint8Array) => number;

function tableOf(shiftOnce: (value: number) => number, placeByte = 0): Uint32Array {
  return Uint32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << placeByte;
    for (let bit = 0; bit < 8; bit++) {
      value = shiftOnce(value);
    }
    return value;
  });
}

/** `inversion` is applied before and after. `indexMask` is for CopyQM, which drops two bits. */
export function lowBitFirstCrc(polynomial: number, inversion = 0, indexMask = 0xff): Checksum {
  const table = tableOf((value) => (value >>> 1) ^ (value & 1 ? polynomial : 0));
  return (bytes) => {
    let crc = inversion;
    for (const byte of bytes) {
      crc = (table[(crc ^ byte) & indexMask] ?? 0) ^ (crc >>> 8);
    }
    return (crc ^ inversion) >>> 0;
  };
}

export function highBitFirstCrc16(polynomial: number): Checksum {
  const table = tableOf((value) => (value << 1) ^ (value & 0x8000 ? polynomial : 0), 8);
  return (bytes) => {
    let crc = 0;
    for (const byte of bytes) {
      crc = ((table[(crc >> 8) ^ byte] ?? 0) ^ (crc << 8)) & 0xffff;
    }
    return crc;
  };
}

export const CRC_32_POLYNOMIAL = 0xedb88320;

/** ZIP's and gzip's. */
export const crc32 = lowBitFirstCrc(CRC_32_POLYNOMIAL, -1);
/** ARC's and LHA's. */
export const crc16 = lowBitFirstCrc(0xa001);
export const xmodemCrc = highBitFirstCrc16(0x1021);

export function sumOfBytes(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum + byte, 0);
}
