/** A Map or a WeakMap. */
interface Keyed<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The map's value for a key. If it has none yet, `create` makes one, which is then kept. */
export function getOrCreate<Key, Value>(map: Keyed<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  const known = map.get(key);
  if (known !== undefined) return known;
  const created = create();
  map.set(key, created);
  return created;
}

/** Groups come in the order of their first items, and items keep their order. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Sorts in place, oldest first. Rows of one date keep their order. */
export function byDate<Row>(rows: Row[], dateOf: (row: Row) => string): Row[] {
  return rows.sort((a, b) => {
    if (dateOf(a) === dateOf(b)) return 0;
    return dateOf(a) < dateOf(b) ? -1 : 1;
  });
}

/** For a list that cannot be empty. If it is, the fault is the program's, and it is reported here. */
export function firstOf<Item>(items: ArrayLike<Item>): Item {
  if (items.length === 0) throw new RangeError("An empty list has no first item.");
  return items[0] as Item;
}

/** For a list that cannot be empty. If it is, the fault is the program's, and it is reported here. */
export function lastOf<Item>(items: ArrayLike<Item>): Item {
  if (items.length === 0) throw new RangeError("An empty list has no last item.");
  return items[items.length - 1] as Item;
}

/** The items of two lists of one length, in pairs. */
export function zip<Left, Right>(left: readonly Left[], right: readonly Right[]): [Left, Right][] {
  if (left.length !== right.length) {
    throw new RangeError(`Lists of ${left.length} and ${right.length} items cannot be paired.`);
  }
  return left.map((item, i) => [item, right[i] as Right]);
}

/** An object with the same keys, and each value converted. */
export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From) => To,
): Record<string, To> {
  const entries = Object.entries(record).map(([key, value]) => [key, convert(value)]);
  return Object.fromEntries(entries);
}

export function firstRepeated(names: readonly string[]): string | undefined {
  return names.find((name, i) => names.indexOf(name) < i);
}
