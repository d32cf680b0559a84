import type { LogEntry } from '@varve/consensus';
import fc from 'fast-check';
import { type Reader, type Store, VarveError } from 'varve';
import { expect } from 'vitest';
import { memoryBackend } from '../support/backends.ts';
import { appendAt, strings } from '../support/shards.ts';
import { collectFlat } from '../support/streams.ts';

/** Several blocks to a part, and several entries after the last checkpoint. */
export const specimenTuning = {
  blockTargetBytes: 600,
  partTargetBytes: 500,
  inlineBatchBytes: 200,
  readAheadBytes: 2000,
  checkpointEntries: 6,
};
export const LAST_TS = 5;
export const SEED = 7;

const keyOf = (index: number) => `key-${String(index).padStart(3, '0')}`;

/** Writes the shard "orders": blobs and inline parts, compressed and raw sections, and retractions. */
export async function writeSpecimen(store: Store): Promise<void> {
  const shard = await store.openShard('orders', strings);
  const row = (index: number) => ({ key: keyOf(index), value: `value ${index};`.repeat(8), ts: 0, diff: 1 });
  const every = (step: number, first: number) => Array.from({ length: 30 }, (_, index) => row(first + index * step));
  await appendAt(shard, 0, every(2, 0));
  await appendAt(shard, 1, [row(100)]);
  await appendAt(shard, 2, every(2, 1));
  await appendAt(shard, 3, [row(20)], -1);
  await appendAt(shard, 4, every(1, 25), -1);
  await appendAt(shard, LAST_TS, [row(101)]);
  await shard.close();
}

/** All that is stored of a shard. */
export interface Image {
  readonly incarnation: string;
  readonly entries: readonly LogEntry[];
  readonly blobs: ReadonlyMap<string, Buffer>;
}

export async function specimenImage(): Promise<Image> {
  const backend = memoryBackend();
  await writeSpecimen(await backend.open({ maintenance: false, tuning: specimenTuning }));
  return imageOf(backend);
}

/** From the latest checkpoint on. */
export async function imageOf({ consensus, blobs }: ReturnType<typeof memoryBackend>): Promise<Image> {
  const tail = await consensus.scan('orders');
  if (!tail) throw new Error('The shard is gone.');
  const bytes = new Map<string, Buffer>();
  for (const { name } of await blobs.list('')) bytes.set(name, Buffer.concat((await blobs.get(name)) ?? []));
  return { incarnation: tail.head.incarnation, entries: tail.entries, blobs: bytes };
}

/** Stores in memory that hold the image, and a client of them that has cached nothing. */
export async function restore({ incarnation, entries, blobs }: Image) {
  const backend = memoryBackend();
  for (const [name, bytes] of blobs) await backend.blobs.put(name, bytes);
  await backend.consensus.create('orders', incarnation, entries[0]);
  for (const [index, entry] of entries.slice(1).entries()) {
    await backend.consensus.append('orders', { ...entries[index], incarnation }, entry);
  }
  return { backend, store: await backend.open({ maintenance: false, tuning: specimenTuning }) };
}

async function* once<T>(result: Promise<T[]>) {
  yield await result;
}

async function* updatesOf<T>(events: AsyncIterable<{ updates: T[] }>) {
  for await (const { updates } of events) yield updates;
}

const READS: Record<string, (reader: Reader<string, string>) => AsyncIterable<object[]>> = {
  snapshot: (reader) => reader.snapshot(LAST_TS),
  earlier: (reader) => reader.snapshot(2),
  range: (reader) => reader.snapshot(LAST_TS, { range: { prefix: 'key-01' } }),
  keys: (reader) => reader.keys(LAST_TS),
  get: (reader) => once(reader.get(keyOf(21), LAST_TS)),
  listen: (reader) => updatesOf(reader.listen(0, { until: LAST_TS + 1 })),
};

export type Answers = Record<string, object[]>;

export async function answersOf(store: Store): Promise<Answers> {
  const shard = await store.openShard('orders', strings);
  const reader = await shard.reader();
  const answers: Answers = {};
  for (const [name, read] of Object.entries(READS)) answers[name] = await collectFlat(read(reader));
  await shard.close();
  return answers;
}

/**
 * Makes every kind of read. Each must give the right answer, or the beginning of it and then an error. Returns those
 * errors, or the one with which the shard would not open.
 */
export async function readErrors(store: Store, right: Answers): Promise<unknown[]> {
  const shard = await store.openShard('orders', strings).catch((error: Error) => error);
  if (shard instanceof Error) return [shard];
  const errors: unknown[] = [];
  expect(await shard.stats()).toMatchObject({ upper: LAST_TS + 1 });
  const reader = await shard.reader();
  for (const [name, read] of Object.entries(READS)) {
    const given: object[] = [];
    let expected = right[name];
    try {
      for await (const chunk of read(reader)) given.push(...chunk);
    } catch (error) {
      errors.push(error);
      expected = expected.slice(0, given.length);
    }
    expect(given, name).toEqual(expected);
  }
  await shard.close();
  return errors;
}

export function expectCorrupt(error: unknown, ...named: (string | RegExp)[]): void {
  expect(error).toBeInstanceOf(VarveError);
  expect(error).toMatchObject({ code: 'Corrupt' });
  for (const name of ['shard "orders"', ...named]) expect((error as Error).message).toMatch(name);
}

type Damage = typeof damage extends fc.Arbitrary<infer Value> ? Value : never;

/** One way to damage bytes. Places are taken modulo the length. */
export const damage = fc.record({
  how: fc.constantFrom('flip', 'cut', 'remove', 'insert', 'swap', 'zero', 'saturate'),
  at: fc.noBias(fc.nat()),
  other: fc.noBias(fc.nat()),
  length: fc.integer({ min: 1, max: 16 }),
});

/** Skips the run if the bytes come out the same. */
export function damaged(original: Buffer, { how, at, other, length }: Damage): Buffer {
  const bytes = Buffer.from(original);
  const [start, second] = [at % bytes.length, other % bytes.length];
  const end = Math.min(start + length, bytes.length);
  const ways = {
    flip: () => bytes.fill(bytes[start] ^ (1 << (other % 8)), start, start + 1),
    cut: () => bytes.subarray(0, start),
    remove: () => Buffer.concat([bytes.subarray(0, start), bytes.subarray(end)]),
    insert: () => Buffer.concat([bytes.subarray(0, end), bytes.subarray(start)]),
    swap: () => bytes.fill(original[second], start, start + 1).fill(original[start], second, second + 1),
    zero: () => bytes.fill(0, start, end),
    saturate: () => bytes.fill(0xff, start, end),
  };
  const result = ways[how]();
  fc.pre(!result.equals(original));
  return result;
}
