// The shortest decimal that reads back as a float, digit for digit what `String` gives, written straight into bytes.
// A state is mostly such numbers, and `JSON.stringify` takes twice as long over each.
//
// With 10¹⁶ ≤ x·10ᵏ < 10¹⁷, the product is found exactly as a sum of two floats (Dekker 1971). The nearest multiple of
// 100, of 10 or of 1 then gives 15, 16 or 17 digits. It reads back as x if it lies within half of x's last bit.

/** As in "-0.0000012345678901234567". */
export const MOST_DECIMAL_BYTES = 25;

const DIGITS = 17;
/** From 2^least to below 2^(most + 1), `String` uses no exponent, and 10ᵏ is an exact float. */
const EXPONENTS = { least: -19, most: 48 };
const EXPONENT_BIAS = 1023;
/** The digits are held as two whole numbers, of which the second has eight. */
const LOW_RANGE = 1e8;
/** Far above the rounding error of the distances. A closer call is left to `String`. */
const TOO_CLOSE = 1e-6;
const SPLITTER = 2 ** 27 + 1;

const ZERO = 0x30;
const POINT = 0x2e;
const MINUS = 0x2d;

const powerOfTen = (exponent: number) => Number(`1e${exponent}`);

/** The floats from one power of two to the next. At most one power of ten lies among them. */
const BINADES = Array.from({ length: EXPONENTS.most - EXPONENTS.least + 1 }, (_, i) => {
  const start = 2 ** (EXPONENTS.least + i);
  const decade = Math.floor(Math.log10(start));
  return { start, halfBit: (start * Number.EPSILON) / 2, decade, nextDecadeAt: powerOfTen(decade + 1) };
});
const SCALES = Float64Array.from({ length: 23 }, (_, k) => powerOfTen(k));

/** The characters of 0000 to 9999, with the first in the lowest byte. */
const FOUR_DIGITS = Int32Array.from({ length: 1e4 }, (_, whole) => {
  const digit = (unit: number) => ZERO + (Math.floor(whole / unit) % 10);
  return digit(1000) | (digit(100) << 8) | (digit(10) << 16) | (digit(1) << 24);
});

const bits = new DataView(new ArrayBuffer(8));

/** The first 26 bits. */
const upperHalf = (x: number) => SPLITTER * x - (SPLITTER * x - x);

/** What rounding took from a·b. */
function productError(a: number, b: number): number {
  const aUpper = upperHalf(a);
  const bUpper = upperHalf(b);
  const aLower = a - aUpper;
  const bLower = b - bUpper;
  return aUpper * bUpper - a * b + aUpper * bLower + aLower * bUpper + aLower * bLower;
}

const UNSURE = -1;

/** The roundest whole number within `reach` of `exact`, and of those the nearest. */
function roundestNear(exact: number, reach: number): number {
  const hundreds = 100 * Math.floor(exact * 0.01 + 0.5);
  const tens = 10 * Math.floor(exact * 0.1 + 0.5);
  const ones = Math.floor(exact + 0.5);
  const toHundreds = Math.abs(hundreds - exact);
  const toTens = Math.abs(tens - exact);
  if (toHundreds < reach + TOO_CLOSE) return toHundreds < reach - TOO_CLOSE ? hundreds : UNSURE;
  if (toTens < reach + TOO_CLOSE) return toTens < reach - TOO_CLOSE && toTens < 5 - TOO_CLOSE ? tens : UNSURE;
  return Math.abs(ones - exact) < 0.5 - TOO_CLOSE ? ones : UNSURE;
}

function writeEightDigits(bytes: DataView, at: number, whole: number): void {
  const first = (whole / 1e4) | 0;
  bytes.setInt32(at, FOUR_DIGITS[first]!, true);
  bytes.setInt32(at + 4, FOUR_DIGITS[whole - 1e4 * first]!, true);
}

/** Of the digits `high` and `low`, of which the first stands for 10^decade. Returns the end. */
function writeWithPoint(bytes: DataView, start: number, high: number, low: number, decade: number): number {
  writeEightDigits(bytes, start, 0);
  // The digits go where those after the point belong, and any before it then move up.
  const digitsAt = start + (decade < 0 ? 1 - decade : 1);
  const first = (high / LOW_RANGE) | 0;
  bytes.setUint8(digitsAt, ZERO + first);
  writeEightDigits(bytes, digitsAt + 1, high - LOW_RANGE * first);
  writeEightDigits(bytes, digitsAt + 9, low);
  for (let at = start; at <= start + decade; at++) bytes.setUint8(at, bytes.getUint8(at + 1));
  const pointAt = start + Math.max(decade, 0) + 1;
  bytes.setUint8(pointAt, POINT);

  let end = digitsAt + DIGITS;
  while (bytes.getUint8(end - 1) === ZERO) end--;
  return end - 1 === pointAt ? pointAt : end;
}

function writeAsString(bytes: DataView, start: number, value: number): number {
  const text = Number.isFinite(value) ? String(value) : "null";
  for (let i = 0; i < text.length; i++) bytes.setUint8(start + i, text.charCodeAt(i));
  return start + text.length;
}

/** As JSON does. There must be room for `MOST_DECIMAL_BYTES`. Returns the end. */
export function writeDecimal(bytes: DataView, at: number, value: number): number {
  const x = Math.abs(value);
  bits.setFloat64(0, x, true);
  const exponent = (bits.getUint16(6, true) >> 4) - EXPONENT_BIAS;
  if (exponent < EXPONENTS.least || exponent > EXPONENTS.most) return writeAsString(bytes, at, value);
  const binade = BINADES[exponent - EXPONENTS.least]!;
  // The floats below a power of two lie closer together than those above.
  if (x === binade.start) return writeAsString(bytes, at, value);

  const decade = binade.decade + Number(x >= binade.nextDecadeAt);
  const scale = SCALES[DIGITS - 1 - decade]!;
  const scaled = x * scale;
  const high = (scaled * (1 / LOW_RANGE)) | 0;
  const low = roundestNear(scaled - high * LOW_RANGE + productError(x, scale), scale * binade.halfBit) | 0;
  const hasAllDigits = high >= LOW_RANGE && high < 10 * LOW_RANGE && low >= 0 && low < LOW_RANGE;
  if (!hasAllDigits) return writeAsString(bytes, at, value);

  bytes.setUint8(at, MINUS);
  return writeWithPoint(bytes, at + Number(value < 0), high, low, decade);
}
