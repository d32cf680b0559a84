import { randomBytes } from 'node:crypto';
import { codecs, type Shard, type Update } from 'varve';
import { onTestFinished, vi } from 'vitest';
import { memoryBackend, type OpenOptions } from './backends.ts';
import { meter } from './metering.ts';
import { collectFlat } from './streams.ts';

export const strings = { key: codecs.string, value: codecs.string };

/** Stores in memory that go when the test ends. */
export function freshBackend() {
  const backend = memoryBackend();
  onTestFinished(backend.dispose);
  return backend;
}

/** A new shard of strings in memory, without background maintenance unless it is asked for. */
export async function freshShard({ retain, ...options }: OpenOptions & { retain?: number } = {}) {
  const backend = freshBackend();
  const store = await backend.open({ maintenance: false, ...options });
  const shard = await store.openShard('orders', { ...strings, retain });
  const parts = async () => (await backend.blobs.list('')).filter(({ name }) => name.endsWith('.part'));
  return { backend, store, shard, parts, counts: meter(store) };
}

/** `count` updates in key order, whose values do not compress. */
export function rows(count: number, { ts = 0, valueBytes = 40, first = 0 } = {}): Update<string, string>[] {
  return Array.from({ length: count }, (_, index) => ({
    key: `key-${String(first + index).padStart(8, '0')}`,
    value: randomBytes((valueBytes * 3) / 4).toString('base64'),
    ts,
    diff: 1,
  }));
}

/** Appends `updates` as the one time `ts`, or throws. */
export async function appendAt<K, V>(shard: Shard<K, V>, ts: number, updates: Update<K, V>[], diff = 1) {
  const timed = updates.map((update) => ({ ...update, ts, diff: update.diff * diff }));
  const result = await shard.compareAndAppend(timed, { expectedUpper: ts, newUpper: ts + 1 });
  if (!result.ok) throw new Error(`upper is ${result.upper}, not ${ts}`);
}

export async function contents<K, V>(shard: Shard<K, V>, asOf: number) {
  const reader = await shard.reader();
  return collectFlat(reader.snapshot(asOf)).finally(() => reader.close());
}

/** Until the test ends, timers and clocks move only when told to. */
export function useFakeTime() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
}

/** A promise and the function that resolves it. */
export function gate<T = void>() {
  let open: (value: T) => void = () => {};
  const opened = new Promise<T>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
