// Just enough of WebAssembly's binary format (core specification, chapter 5) for straight-line arithmetic.

/** Bytes, nested freely. */
export type Code = number | readonly Code[];

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") {
    bytes.push(code);
  } else {
    for (const part of code) flatten(part, bytes);
  }
  return bytes;
}

const unsigned = (n: number): Code => (n < 128 ? n : [(n & 127) | 128, unsigned(n >>> 7)]);
const signed = (n: bigint): Code =>
  n >= -64n && n < 64n ? Number(n & 127n) : [Number(n & 127n) | 128, signed(n >> 7n)];
const instruction =
  (...opcode: number[]) =>
  (...operands: Code[]): Code => [operands, opcode];

export const local = {
  get: (index: number): Code => [0x20, unsigned(index)],
  set: (index: number, value: Code): Code => [value, 0x21, unsigned(index)],
  tee: (index: number, value: Code): Code => [value, 0x22, unsigned(index)],
};

export const i32 = {
  const: (n: number): Code => [0x41, signed(BigInt(n))],
  add: instruction(0x6a),
  and: instruction(0x71),
  shiftLeft: instruction(0x74),
  wrap: instruction(0xa7),
};

export const i64 = {
  const: (n: bigint): Code => [0x42, signed(n)],
  load: instruction(0x29, 3, 0),
  add: instruction(0x7c),
  sub: instruction(0x7d),
  shiftLeft: instruction(0x86),
  shiftRight: instruction(0x87),
  bitsOf: instruction(0xbd),
};

const scratch = new DataView(new ArrayBuffer(8));

export const f64 = {
  const(x: number): Code {
    scratch.setFloat64(0, x, true);
    return [0x44, ...new Uint8Array(scratch.buffer)];
  },
  load: (base: Code, offset: number): Code => [base, 0x2b, 3, unsigned(offset)],
  store: (base: Code, offset: number, value: Code): Code => [base, value, 0x39, 3, unsigned(offset)],
  neg: instruction(0x9a),
  sqrt: instruction(0x9f),
  add: instruction(0xa0),
  sub: instruction(0xa1),
  mul: instruction(0xa2),
  div: instruction(0xa3),
  fromInteger: instruction(0xb9),
  fromBits: instruction(0xbf),
};

// The scalar forms of these three compile to branches; the vector forms do not.
const splat = instruction(0xfd, 0x14);
const firstLane = instruction(0xfd, 0x21, 0);
export const branchless = {
  min: (a: Code, b: Code): Code => firstLane(splat(a), splat(b), [0xfd, 0xf6, 1]),
  max: (a: Code, b: Code): Code => firstLane(splat(a), splat(b), [0xfd, 0xf7, 1]),
  ifPositive: (test: Code, a: Code, b: Code): Code =>
    firstLane(splat(a), splat(b), [splat(test), splat(f64.const(0)), 0xfd, 0x4a], [0xfd, 0x52]),
};

export const doWhile = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];

const IMPORTS = ["sin", "cos"] as const;
export const callMath = (name: (typeof IMPORTS)[number], x: Code): Code => [x, 0x10, IMPORTS.indexOf(name)];

/** A function of two 32-bit integers, which are locals 0 and 1. Local 2 is a 64-bit integer; the floats follow. */
export interface FunctionBody {
  readonly floats: number;
  readonly code: Code;
}
export type Compiled = (first: number, second: number) => void;

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}
export const PAGE_BYTES = 65_536;

// Node has this global, but only the DOM's type library declares it.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const text = (name: string): Code => list([...name].map((letter) => letter.charCodeAt(0)));
function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}
const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];
const I32 = 0x7f;
const I64 = 0x7e;
const F64 = 0x7c;

export function instantiate(bodies: readonly FunctionBody[]): { functions: Compiled[]; memory: Memory } {
  const signatures = [
    [0x60, list([F64]), list([F64])],
    [0x60, list([I32, I32]), list([])],
  ];
  const imports = IMPORTS.map((name) => [text("math"), text(name), 0, 0]);
  const types = bodies.map(() => 1);
  const exported = bodies.map((_, i) => [text(String(i)), 0, IMPORTS.length + i]);
  const codes = bodies.map(({ floats, code }) => sized([2, [1, I64], [unsigned(floats), F64], code, 0x0b]));
  const bytes = flatten([
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, signatures),
    section(2, imports),
    section(3, types),
    section(5, [[0, 1]]),
    section(7, [...exported, [text("memory"), 2, 0]]),
    section(10, codes),
  ]);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes)), { math: Math });
  return { functions: bodies.map((_, i) => exports[i] as Compiled), memory: exports.memory as Memory };
}
