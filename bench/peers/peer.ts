import type { PlanEntry } from '../plans.ts';

/** A new database and a new bucket. */
export interface Place {
  readonly consensus: string;
  readonly blob: string;
  readonly schema?: string;
}

export interface Loaded {
  /** The first `count` values, or all, in the order of the keys. It does no I/O. */
  decode(count?: number): unknown[];
  close(): Promise<unknown>;
}

/** One way to keep generations of plans. Each call makes new connections, and returns what closes them. */
export interface Peer {
  readonly name: string;
  /** Resolves when all entries are encoded and durable. */
  write(generation: number, entries: readonly PlanEntry[]): Promise<() => Promise<unknown>>;
  /** Resolves when every key can be read with no more I/O. */
  load(generation: number, keys: readonly string[]): Promise<Loaded>;
}

export function chunksOf<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

export function loadedFrom(
  texts: ReadonlyMap<string, string>,
  keys: readonly string[],
  close: () => Promise<unknown>,
): Loaded {
  return {
    decode: (count): unknown[] => keys.slice(0, count).map((key) => JSON.parse(texts.get(key) as string)),
    close,
  };
}
