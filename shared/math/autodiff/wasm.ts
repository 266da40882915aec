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

// Integers are written in LEB128: seven bits a byte, with the top bit set on all bytes but the last.
function unsigned(n: number): Code {
  if (n < 128) return n;
  return [(n & 127) | 128, unsigned(n >>> 7)];
}

function signed(n: bigint): Code {
  const low = Number(n & 127n);
  if (n >= -64n && n < 64n) return low;
  return [low | 128, signed(n >> 7n)];
}

/** A stack machine takes the operands first. */
const instruction =
  (...opcode: number[]) =>
  (...operands: Code[]): Code => [operands, opcode];

export const local = {
  get: (index: number): Code => [0x20, unsigned(index)],
  set: (index: number, value: Code): Code => [value, 0x21, unsigned(index)],
  tee: (index: number, value: Code): Code => [value, 0x22, unsigned(index)],
};

/** Loads and stores name their alignment as a power of 2. */
const ALIGN_8 = 3;

export const i32 = {
  const: (n: number): Code => [0x41, signed(BigInt(n))],
  add: instruction(0x6a),
  and: instruction(0x71),
  shiftLeft: instruction(0x74),
  wrap: instruction(0xa7),
};

export const i64 = {
  const: (n: bigint): Code => [0x42, signed(n)],
  load: instruction(0x29, ALIGN_8, 0),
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
  load: (base: Code, offset: number): Code => [base, 0x2b, ALIGN_8, unsigned(offset)],
  store: (base: Code, offset: number, value: Code): Code => [base, value, 0x39, ALIGN_8, unsigned(offset)],
  neg: instruction(0x9a),
  sqrt: instruction(0x9f),
  add: instruction(0xa0),
  sub: instruction(0xa1),
  mul: instruction(0xa2),
  div: instruction(0xa3),
  fromInteger: instruction(0xb9),
  fromBits: instruction(0xbf),
};

// The scalar forms of min, max and a choice compile to branches; the vector forms do not.
const f64x2 = {
  splat: instruction(0xfd, 0x14),
  firstLane: instruction(0xfd, 0x21, 0),
  min: instruction(0xfd, 0xf6, 1),
  max: instruction(0xfd, 0xf7, 1),
  greaterThan: instruction(0xfd, 0x4a),
  select: instruction(0xfd, 0x52),
};
const { splat, firstLane } = f64x2;

export const branchless = {
  min: (a: Code, b: Code): Code => firstLane(f64x2.min(splat(a), splat(b))),
  max: (a: Code, b: Code): Code => firstLane(f64x2.max(splat(a), splat(b))),
  ifPositive(test: Code, a: Code, b: Code): Code {
    const mask = f64x2.greaterThan(splat(test), splat(f64.const(0)));
    return firstLane(f64x2.select(splat(a), splat(b), mask));
  },
};

const LOOP = [0x03, 0x40];
const REPEAT_IF = [0x0d, 0];
const END = 0x0b;
const CALL = 0x10;

export const doWhile = (body: Code, condition: Code): Code => [LOOP, body, condition, REPEAT_IF, END];

const IMPORTS = ["sin", "cos"] as const;
export const callMath = (name: (typeof IMPORTS)[number], x: Code): Code => [x, CALL, IMPORTS.indexOf(name)];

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

const MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, memory: 5, export: 7, code: 10 };
const TYPE = { i32: 0x7f, i64: 0x7e, f64: 0x7c, function: 0x60 };
const KIND = { function: 0, memory: 2 };
const AT_LEAST_ONE_PAGE = [0, 1];

/** An imported function maps a float to a float. A compiled one takes two integers and returns nothing. */
const SIGNATURES = [
  [TYPE.function, list([TYPE.f64]), list([TYPE.f64])],
  [TYPE.function, list([TYPE.i32, TYPE.i32]), list([])],
];
const IMPORTED_SIGNATURE = 0;
const COMPILED_SIGNATURE = 1;

function encodeBody({ floats, code }: FunctionBody): Code {
  const integerLocals = [1, TYPE.i64];
  const floatLocals = [unsigned(floats), TYPE.f64];
  return sized([list([integerLocals, floatLocals]), code, END]);
}

/** One module with these functions, and a memory that they share. */
export function instantiate(bodies: readonly FunctionBody[]): { functions: Compiled[]; memory: Memory } {
  const imports = IMPORTS.map((name) => [text("math"), text(name), KIND.function, IMPORTED_SIGNATURE]);
  const signatures = bodies.map(() => COMPILED_SIGNATURE);
  // Functions are numbered with the imported ones first.
  const exported = bodies.map((_, i) => [text(String(i)), KIND.function, IMPORTS.length + i]);
  const bytes = flatten([
    MAGIC_AND_VERSION,
    section(SECTION.type, SIGNATURES),
    section(SECTION.import, imports),
    section(SECTION.function, signatures),
    section(SECTION.memory, [AT_LEAST_ONE_PAGE]),
    section(SECTION.export, [...exported, [text("memory"), KIND.memory, 0]]),
    section(SECTION.code, bodies.map(encodeBody)),
  ]);

  const module = new WebAssembly.Module(Uint8Array.from(bytes));
  const { exports } = new WebAssembly.Instance(module, { math: Math });
  return { functions: bodies.map((_, i) => exports[i] as Compiled), memory: exports.memory as Memory };
}
