// Just enough of WebAssembly's binary format (core specification, chapter 5) for straight-line arithmetic.

/** Bytes, nested freely. */
export type Code = number | Uint8Array | readonly Code[];

function flatten(code: Code): Uint8Array {
  let bytes = new Uint8Array(1024);
  let length = 0;

  function reserve(count: number): void {
    if (length + count <= bytes.length) return;
    const larger = new Uint8Array(2 * (length + count));
    larger.set(bytes);
    bytes = larger;
  }

  function append(part: Code): void {
    if (typeof part === "number") {
      if (length === bytes.length) reserve(1);
      bytes[length++] = part;
    } else if (part instanceof Uint8Array) {
      reserve(part.length);
      bytes.set(part, length);
      length += part.length;
    } else {
      for (let i = 0; i < part.length; i++) append(part[i]!);
    }
  }

  append(code);
  return bytes.subarray(0, length);
}

// Integers are written in LEB128: seven bits a byte, with the top bit set on all bytes but the last.
function unsigned(n: number): Code {
  if (n < 128) return n;
  return [(n & 127) | 128, unsigned(n >>> 7)];
}

function signed(n: number): Code {
  const low = n & 127;
  if (n >= -64 && n < 64) return low;
  return [low | 128, signed(n >> 7)];
}

/** A stack machine takes the operands first. */
const instruction =
  (...opcode: Code[]) =>
  (...operands: Code[]): Code => [operands, opcode];

export const local = {
  get: (index: number): Code => [0x20, unsigned(index)],
  set: (index: number, value: Code): Code => [value, 0x21, unsigned(index)],
  tee: (index: number, value: Code): Code => [value, 0x22, unsigned(index)],
};

export const i32 = {
  const: (n: number): Code => [0x41, signed(n)],
  add: instruction(0x6a),
  and: instruction(0x71),
  shiftLeft: instruction(0x74),
};

/** All arithmetic is on vectors of two floats, which costs no more than on one. */
const vector = (opcode: number, ...immediates: number[]) => instruction(0xfd, unsigned(opcode), ...immediates);

/** A load or a store names its alignment, as a power of 2, and an offset from its base address. */
const access = (opcode: Code, offset: number): Code => [opcode, 3, unsigned(offset)];

export const f64x2 = {
  splat: vector(0x14),
  lane: (index: number, value: Code): Code => vector(0x21, index)(value),
  withSecondLane: vector(0x22, 1),
  greaterThan: vector(0x4a),
  neg: vector(0xed),
  sqrt: vector(0xef),
  add: vector(0xf0),
  sub: vector(0xf1),
  mul: vector(0xf2),
  div: vector(0xf3),
  /** These two give their first operand if either is NaN. */
  min: vector(0xf6),
  max: vector(0xf7),
};

export const v128 = {
  load: (base: Code, offset: number): Code => [base, access([0xfd, 0x00], offset)],
  store: (base: Code, offset: number, value: Code): Code => [base, value, access([0xfd, 0x0b], offset)],
  // One float, into both lanes and from the first. The vector instructions that do this compile to worse addressing.
  loadOne: (base: Code, offset: number): Code => f64x2.splat([base, access(0x2b, offset)]),
  storeOne: (base: Code, offset: number, value: Code): Code => [base, f64x2.lane(0, value), access(0x39, offset)],
  loadSecondLane: (base: Code, into: Code): Code => [base, into, access([0xfd, 0x57], 0), 1],
  or: vector(0x50),
  select: vector(0x52),
};

/** The same vector, seen as integers. */
export const i64x2 = {
  lowHalfOfLane: (index: number, value: Code): Code => vector(0x1b, 2 * index)(value),
  shiftLeft: (value: Code, bits: number): Code => vector(0xcb)(value, i32.const(bits)),
  shiftRight: (value: Code, bits: number): Code => vector(0xcd)(value, i32.const(bits)),
  add: vector(0xce),
  sub: vector(0xd1),
};

const LOOP = [0x03, 0x40];
const REPEAT_IF = [0x0d, 0];
const END = 0x0b;
const CALL = 0x10;

export const doWhile = (body: Code, condition: Code): Code => [LOOP, body, condition, REPEAT_IF, END];

const IMPORTS = ["sin", "cos"] as const;

/** On each lane. `x` is evaluated twice. */
export function callMath(name: (typeof IMPORTS)[number], x: Code): Code {
  const ofLane = (index: number) => [f64x2.lane(index, x), CALL, IMPORTS.indexOf(name)];
  return f64x2.withSecondLane(f64x2.splat(ofLane(0)), ofLane(1));
}

/** A function of two 32-bit integers, which are locals 0 and 1. The other locals are vectors. */
export interface FunctionBody {
  readonly vectors: number;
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
  Memory: new (limits: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

export const newMemory = (): Memory => new WebAssembly.Memory({ initial: 1 });

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const text = (name: string): Code => list([...name].map((letter) => letter.charCodeAt(0)));

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];

const MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b, function: 0x60 };
const KIND = { function: 0, memory: 2 };
const AT_LEAST_ONE_PAGE = [0, 1];

/** An imported function maps a float to a float. A compiled one takes two integers and returns nothing. */
const SIGNATURES = [
  [TYPE.function, list([TYPE.f64]), list([TYPE.f64])],
  [TYPE.function, list([TYPE.i32, TYPE.i32]), list([])],
];
const IMPORTED_SIGNATURE = 0;
const COMPILED_SIGNATURE = 1;

function encodeBody({ vectors, code }: FunctionBody): Code {
  const locals = [unsigned(vectors), TYPE.v128];
  return sized([list([locals]), code, END]);
}

/** One module with these functions. */
export function instantiate(bodies: readonly FunctionBody[], memory: Memory): Compiled[] {
  const functionImports = IMPORTS.map((name) => [text("math"), text(name), KIND.function, IMPORTED_SIGNATURE]);
  const memoryImport = [text("host"), text("memory"), KIND.memory, AT_LEAST_ONE_PAGE];
  const signatures = bodies.map(() => COMPILED_SIGNATURE);
  // Functions are numbered with the imported ones first.
  const exported = bodies.map((_, i) => [text(String(i)), KIND.function, IMPORTS.length + i]);
  const bytes = flatten([
    MAGIC_AND_VERSION,
    section(SECTION.type, SIGNATURES),
    section(SECTION.import, [...functionImports, memoryImport]),
    section(SECTION.function, signatures),
    section(SECTION.export, exported),
    section(SECTION.code, bodies.map(encodeBody)),
  ]);

  const module = new WebAssembly.Module(bytes);
  const { exports } = new WebAssembly.Instance(module, { math: Math, host: { memory } });
  return bodies.map((_, i) => exports[i] as Compiled);
}
