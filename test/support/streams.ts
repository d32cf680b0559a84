/** Everything that a stream gives. */
export async function collect<T>(stream: AsyncIterable<T>): Promise<T[]> {
  const items: T[] = [];
  for await (const item of stream) items.push(item);
  return items;
}

/** Everything in the arrays that a stream gives. */
export async function collectFlat<T>(stream: AsyncIterable<T[]>): Promise<T[]> {
  return (await collect(stream)).flat() as T[];
}
