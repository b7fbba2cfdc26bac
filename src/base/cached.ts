/** What a `Map` and a `WeakMap` have in common. */
type Table<K, V> = Pick<Map<K, V>, "get" | "has"> & { set(key: K, value: V): unknown };

/** The value of a key. If the table has none yet, it is computed and added. */
export function getOrCompute<K, V>(table: Table<K, V>, key: K, compute: (key: K) => V): V {
  const known = table.get(key);
  if (known !== undefined || table.has(key)) return known as V;
  const value = compute(key);
  table.set(key, value);
  return value;
}

/** Memoizes a function of an object. Each result is held weakly, so it is freed with the object. */
export function cached<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const values = new WeakMap<K, V>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as V;
  };
}

/** Memoizes a function. The results are kept for as long as the function is. */
export function memoized<K, V>(compute: (key: K) => V): (key: K) => V {
  const values = new Map<K, V>();
  return (key) => getOrCompute(values, key, compute);
}

/** A value that is computed when first asked for. */
export function once<V>(compute: () => V): () => V {
  let known: { value: V } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}
