// A baZic number is held as the double nearest to its decimal value. No two decimals of up to 14
// digits share a double, so the digits can always be had back, and comparing needs no work at all.

export const PRECISIONS = [8, 10, 12, 14] as const;

/** A number's magnitude is the e in 0.digits x 10^e. */
export const MAX_MAGNITUDE = 63;
export const MIN_MAGNITUDE = -63;

/** Wide enough for the product or quotient of any two numbers. */
const TABLE_REACH = 160;
const POWERS_OF_TEN = Float64Array.from({ length: 2 * TABLE_REACH + 1 }, (_, index) =>
  Number(`1e${index - TABLE_REACH}`),
);

/** The powers up to here are exact doubles, so one operation with them rounds correctly. */
const MAX_EXACT_POWER = 22;

const DOUBLE_EXPONENT_SHIFT = 4;
const DOUBLE_EXPONENT_BIAS = 1023;
const LOG10_OF_2 = Math.log10(2);
const doubleBits = new DataView(new ArrayBuffer(Float64Array.BYTES_PER_ELEMENT));

export function powerOfTen(exponent: number): number {
  return POWERS_OF_TEN[exponent + TABLE_REACH] ?? 10 ** exponent;
}

/** For a value above zero. */
export function magnitudeOf(size: number): number {
  doubleBits.setFloat64(0, size);
  const binary = (doubleBits.getUint16(0) >> DOUBLE_EXPONENT_SHIFT) - DOUBLE_EXPONENT_BIAS;
  const estimate = Math.floor(binary * LOG10_OF_2) + 1;
  return size >= powerOfTen(estimate) ? estimate + 1 : estimate;
}

/** The first `digits` digits of a value above zero, as a whole number. */
export function coefficientOf(size: number, magnitude: number, digits: number): number {
  return Math.round(size * powerOfTen(digits - magnitude));
}

/** The double nearest to coefficient x 10^exponent. */
export function compose(coefficient: number, exponent: number): number {
  if (Math.abs(exponent) > MAX_EXACT_POWER) {
    return Number(`${coefficient}e${exponent}`);
  }
  return exponent < 0 ? coefficient / powerOfTen(-exponent) : coefficient * powerOfTen(exponent);
}
