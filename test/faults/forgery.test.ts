// Bytes that are wrong, or new, under checksums that match.
import { crc32 } from 'node:zlib';
import { MiB } from '@varve/base';
import fc from 'fast-check';
import { openCache } from 'varve';
import { describe, expect, test, vi } from 'vitest';
import { ByteWriter } from '../../packages/shard/src/part/bytes.ts';
import { uncompress } from '../../packages/shard/src/part/lz4.ts';
import type { Part } from '../../packages/shard/src/part/part.ts';
import { type BlockInfo, decodeIndex, encodeIndex } from '../../packages/shard/src/part/part-index.ts';
import { RunWriter } from '../../packages/shard/src/part/run-writer.ts';
import { encodeEntry } from '../../packages/shard/src/state/entry.ts';
import { defaultTuning } from '../../packages/shard/src/tuning/tuning.ts';
import { appendAt, contents, freshBackend, freshShard, rows, strings } from '../support/shards.ts';
import { stateOf } from './references.ts';
import { expectCorrupt, imageOf, SEED } from './specimen.ts';

vi.mock('../../packages/shard/src/part/lz4.ts', async (original) => {
  const lz4 = await original<typeof import('../../packages/shard/src/part/lz4.ts')>();
  return { ...lz4, uncompress: vi.fn(lz4.uncompress) };
});

const BLOB = `${'f'.repeat(24)}-0.part`;
const VALUE = 'value '.repeat(20);
const KEYS = Array.from({ length: 40 }, (_, index) => `key-${100 + index}`);

/** A part of one block, both of whose sections are compressed. */
async function honestPart() {
  const writer = new RunWriter(defaultTuning);
  for (const key of KEYS) writer.add({ key: Buffer.from(key), value: Buffer.from(VALUE), ts: 0, diff: 1 });
  await writer.finish();
  const { inline, ...part } = writer.parts[0];
  const [block] = decodeIndex('orders', part, inline.subarray(-part.indexBytes)).blocks;
  const keys = Buffer.from(inline.subarray(0, block.keys.bytes));
  const values = Buffer.from(inline.subarray(block.keys.bytes, -part.indexBytes));
  return { part, block: block as BlockInfo, sections: { keys, values }, editIndex: (index: Buffer) => index };
}

type Draft = Awaited<ReturnType<typeof honestPart>>;

/** The draft's bytes, and a description for the state that agrees with whatever they claim. */
function sealPart({ part, block, sections, editIndex }: Draft): [Part, Buffer] {
  const keys = { ...block.keys, checksum: crc32(sections.keys) };
  const values = { ...block.values, checksum: crc32(sections.values) };
  const index = editIndex(encodeIndex(0, [{ ...block, keys, values }]));
  const claims = { bytes: keys.bytes + values.bytes + index.length, indexBytes: index.length, updates: block.updates };
  return [
    { ...part, ...claims, blob: BLOB, checksum: crc32(index) },
    Buffer.concat([sections.keys, sections.values, index]),
  ];
}

async function shardWith([part, bytes]: [Part, Buffer]) {
  const fresh = await freshShard();
  const opened = await fresh.store.openUntyped('orders');
  await opened.folder.put(BLOB, bytes);
  await opened.machine.commit(() => ({ append: { upper: 1, runs: [[part]] } }));
  return fresh;
}

function varints(...numbers: number[]): Buffer {
  const writer = new ByteWriter();
  for (const number of numbers) writer.varint(number);
  return writer.view();
}

/** An index begins with four bytes of magic, and then here one each for its format, least time and number of blocks. */
const replacingByte = (at: number, number: number) => (index: Buffer) =>
  Buffer.concat([index.subarray(0, at), varints(number), index.subarray(at + 1)]);

/** Appends an entry to the shard's log, with its bytes edited and its checksum made to match. */
async function forgeEntry(
  { consensus }: ReturnType<typeof freshBackend>,
  make: (at: { incarnation: string; seqno: number; token: string }) => ReturnType<typeof encodeEntry>,
  edit: (bytes: Buffer) => unknown,
) {
  const { head } = (await consensus.scan('orders')) ?? expect.unreachable();
  const at = { ...head, seqno: head.seqno + 1, token: 'forged' };
  const entry = make(at);
  for (const field of ['change', 'checkpoint'] as const) {
    const bytes = entry[field];
    if (!bytes) continue;
    edit(bytes);
    bytes.writeUInt32LE(crc32(bytes.subarray(4), crc32(`${field}/${at.incarnation}/${at.seqno}/${at.token}`)));
  }
  expect(await consensus.append('orders', head, entry)).toBe(true);
}

test('the forgeries pass for real when they tell no lie', async () => {
  vi.mocked(uncompress).mockClear();
  const { backend, shard } = await shardWith(sealPart(await honestPart()));
  await forgeEntry(
    backend,
    (at) => encodeEntry(at, { append: { upper: 2, runs: [] } }),
    () => {},
  );
  expect(await contents(shard, 1)).toEqual(KEYS.map((key) => ({ key, value: VALUE, ts: 1, diff: 1 })));
  expect(uncompress).toHaveBeenCalledTimes(2);
});

describe('a false length causes no huge allocation', () => {
  const uint32 = fc.integer({ min: 2 ** 27, max: 2 ** 32 - 1 });
  const huge = fc.oneof(uint32, fc.integer({ min: 2 ** 32, max: 2 ** 50 }));

  /** Pages that are never touched do not show in the resident size, so this looks at what was asked for. */
  async function expectCheapFailure(read: () => Promise<unknown>, named: string) {
    const decompress = vi.mocked(uncompress).mockClear();
    const before = process.memoryUsage().arrayBuffers;
    const error = await read().catch((thrown) => thrown);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(16 * MiB);
    for (const [stored] of decompress.mock.calls) expect((stored as Buffer).readUInt32LE()).toBeLessThan(MiB);
    expectCorrupt(error, named);
    expect((error as Error).message).not.toMatch(/allocation|array length|out of range/i);
  }

  const resized = (draft: Draft, name: 'keys' | 'values', sizes: object) => {
    draft.block = { ...draft.block, [name]: { ...draft.block[name], ...sizes } };
  };
  /** Replaces the block with one row, in a raw key section. */
  const oneRow = (draft: Draft, keyBytes: number, valueBytes: number) => {
    draft.sections.keys = Buffer.concat([varints(keyBytes, valueBytes * 2, 1, 0), Buffer.from(KEYS[0])]);
    draft.block = { ...draft.block, updates: 1 };
    resized(draft, 'keys', { bytes: draft.sections.keys.length, rawBytes: draft.sections.keys.length });
    resized(draft, 'values', { rawBytes: valueBytes });
  };
  const lies: Record<string, (draft: Draft, length: number) => unknown> = {
    'the number of blocks': (draft, length) => Object.assign(draft, { editIndex: replacingByte(6, length) }),
    'the number of updates': (draft, updates) => Object.assign(draft, { block: { ...draft.block, updates } }),
    'the stored size of the keys': (draft, bytes) => resized(draft, 'keys', { bytes }),
    'the stored size of the values': (draft, bytes) => resized(draft, 'values', { bytes }),
    'the raw size of the keys, in the index': (draft, rawBytes) => resized(draft, 'keys', { rawBytes }),
    'the raw size of the values, in the index': (draft, rawBytes) => resized(draft, 'values', { rawBytes }),
    'the raw size of the values, in the section': (draft, length) =>
      draft.sections.values.writeUInt32LE(Math.min(length, 2 ** 32 - 1)),
    'the raw size of the keys, in both'(draft, length) {
      draft.sections.keys.writeUInt32LE(Math.min(length, 2 ** 32 - 1));
      resized(draft, 'keys', { rawBytes: draft.sections.keys.readUInt32LE() });
    },
    'the length of a key': (draft, length) => oneRow(draft, length, draft.block.values.rawBytes),
    'the length of a value, everywhere'(draft, length) {
      draft.sections.values.writeUInt32LE(Math.min(length, 2 ** 32 - 1));
      oneRow(draft, KEYS[0].length, draft.sections.values.readUInt32LE());
    },
  };

  test.each(Object.keys(lies))('in a part: %s', async (lie) => {
    const property = fc.asyncProperty(huge, async (length) => {
      const draft = await honestPart();
      lies[lie](draft, length);
      const { shard } = await shardWith(sealPart(draft));
      await expectCheapFailure(() => contents(shard, 0), BLOB);
      await expectCheapFailure(async () => (await shard.reader()).get(KEYS[0], 0), BLOB);
    });
    await fc.assert(property, { seed: SEED, numRuns: 15 });
  });

  test('in a log entry: the length of its document, or of an inline part', async () => {
    const property = fc.asyncProperty(uint32, fc.boolean(), async (length, inHeader) => {
      const { backend, store } = await freshShard();
      const [part, inline] = sealPart(await honestPart());
      const runs = [[{ ...part, blob: undefined, inline, bytes: inHeader ? part.bytes : length }]];
      const edit = (bytes: Buffer) => inHeader && bytes.writeUInt32LE(length, 8);
      await forgeEntry(backend, (at) => encodeEntry(at, { append: { upper: 1, runs } }), edit);
      await expectCheapFailure(() => store.openShard('orders', strings), 'Log entry 2 ');
    });
    await fc.assert(property, { seed: SEED, numRuns: 30 });
  });
});

describe('a newer format is refused by name, and nothing is rewritten', () => {
  const tooNew = (name: string) => ({
    code: 'FormatTooNew',
    message: expect.stringMatching(new RegExp(`"orders" has (the )?${name}.*Upgrade`)),
  });

  test.each(['change', 'checkpoint'])('a %s in the log', async (kind) => {
    const { backend, store, shard } = await freshShard({ tuning: { inlineBatchBytes: 100 } });
    for (const ts of [0, 1]) await appendAt(shard, ts, rows(20));
    const state = await stateOf(store, 'orders');
    await forgeEntry(
      backend,
      (at) => encodeEntry(at, {}, kind === 'checkpoint' ? { ...state, seqno: at.seqno } : undefined),
      (bytes) => bytes.writeUInt32LE(2, 4),
    );
    const before = await imageOf(backend);

    for (const call of [
      () => appendAt(shard, 2, rows(20)),
      () => shard.reader(),
      () => shard.compact(),
      () => shard.gc(),
      () => shard.finalize(),
      () => store.openShard('orders', strings),
      () => store.drop('orders'),
    ]) {
      await expect(call()).rejects.toMatchObject(tooNew('format 2'));
    }
    expect(await imageOf(backend)).toEqual(before);
  });

  test('a part', async () => {
    const { backend, store, shard } = await shardWith(
      sealPart({ ...(await honestPart()), editIndex: replacingByte(4, 2) }),
    );
    await appendAt(shard, 1, rows(1));
    const stored = async () => [(await imageOf(backend)).blobs, (await stateOf(store, 'orders')).batches];
    const before = await stored();

    await expect(contents(shard, 1)).rejects.toMatchObject(tooNew('format 2'));
    await expect(shard.compact()).rejects.toMatchObject(tooNew('format 2'));
    await shard.gc();
    expect(await stored()).toEqual(before);
  });

  test("a cache's layout", async () => {
    const backend = freshBackend();
    const store = await backend.open({ maintenance: false });
    // Settings that opening it as a cache would change.
    await store.openUntyped('orders', {
      schema: { kind: 'cache', keyCodec: 'cache-2', valueCodec: 'cache-2' },
      retain: 5,
    });
    const before = await imageOf(backend);

    await expect(openCache(store, { name: 'orders', generation: 1 })).rejects.toMatchObject(tooNew('layout "cache-2"'));
    expect(await imageOf(backend)).toEqual(before);
  });
});
