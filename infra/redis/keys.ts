/** The Redis keys of one scope. They share a hash tag, so that a cluster keeps them on one node. */
export function scopeKeys(prefix: string, scope: string) {
  // A user's braces must not end the hash tag, and an empty tag would count as none.
  const base = `${prefix}{${encodeURIComponent(scope) || "%"}}:`;
  return {
    base,
    epoch: `${base}epoch`,
    writers: `${base}writers`,
    tables: `${base}tables`,
    head: (writer: string) => `${base}head:${writer}`,
    rows: (table: string) => `${base}rows:${table}`,
    /** Its rows and its index. */
    table: (table: string) => [`${base}rows:${table}`, `${base}index:${table}`],
  };
}

export type ScopeKeys = ReturnType<typeof scopeKeys>;
