/** Keeps the results that were most recently asked for. A key must say all that its result depends on. */
export function lruCache<Value>(capacity: number): (key: string, build: () => Value) => Value {
  const values = new Map<string, Value>();
  return (key, build) => {
    const value = values.get(key) ?? build();
    // A Map keeps the order of insertion, so inserting again makes this key the newest.
    values.delete(key);
    values.set(key, value);
    // Finding the oldest passes over the gaps that those deletions leave, so it is done only when needed.
    if (values.size > capacity) values.delete(values.keys().next().value!);
    return value;
  };
}
