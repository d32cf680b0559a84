import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryBackend, tinyTuning } from '../../../../test/support/backends.ts';
import { codecs } from '../codecs/codecs.ts';
import type { Store } from '../handles/store.ts';
import { ALL_KEYS } from '../part/key-range.ts';
import { exportShard } from './export.ts';
import { parseHeader } from './export-format.ts';
import { importShard } from './import.ts';
import { readJsonLines } from './json-lines.ts';
import { readRange } from './read.ts';
import { verifyShard } from './verify.ts';

const bytes = fc.oneof(
  fc.uint8Array({ maxLength: 20 }),
  fc.string({ unit: 'binary', maxLength: 8 }).map((text) => Buffer.from(text)),
  fc.string().map((text) => Buffer.from(text)),
);
const update = fc.record({ key: bytes, value: bytes, diff: fc.integer({ min: -3, max: 3 }) });
const history = fc.record({
  appends: fc.array(fc.array(update, { maxLength: 6 }), { maxLength: 3 }),
  retain: fc.constantFrom('holds' as const, 0, 5),
  closed: fc.boolean(),
});

async function exported({ appends, retain, closed }) {
  const backend = memoryBackend();
  const store = await backend.open({ maintenance: false, tuning: tinyTuning });
  const shard = await store.openShard('original', { key: codecs.bytes, value: codecs.bytes, retain });
  for (const [ts, updates] of appends.entries()) {
    const newUpper = closed && ts === appends.length - 1 ? Infinity : ts + 1;
    await shard.compareAndAppend(
      updates.map((each) => ({ ...each, ts })),
      { expectedUpper: ts, newUpper },
    );
  }
  let text = '';
  const write = async (more: string) => {
    text += more;
  };
  await exportShard(await store.openUntyped('original'), { write });
  return { backend, store, text };
}

async function* inChunks(file: Buffer, size: number) {
  for (let at = 0; at < file.length; at += size) yield file.subarray(at, at + size);
}

/** False if there is not one line to import. */
async function importCopy(store: Store, file: Buffer, chunkBytes = 64) {
  const lines = readJsonLines(inChunks(file, chunkBytes));
  const { value: first } = await lines.next();
  if (first) await importShard(store, { name: 'copy', header: parseHeader(first), lines });
  return first !== undefined;
}

async function contentsOf(store: Store, name: string) {
  const { state, updates } = await readRange(await store.openUntyped(name), ALL_KEYS);
  const { kind, keyCodec, valueCodec, retain, upper, meta } = state;
  return { kind, keyCodec, valueCodec, retain, upper, meta, updates };
}

test('an export comes back the same, however it was saved and however it arrives', async () => {
  const spelling = fc.record({
    bom: fc.constantFrom('', '\ufeff'),
    newline: fc.constantFrom('\n', '\r\n', '\r', '\n\n', ' \r\n\t\r\n'),
    encoding: fc.constantFrom('utf8', 'utf16le', 'utf16be'),
    ends: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(history, spelling, fc.integer({ min: 1, max: 99 }), async (past, saved, chunkBytes) => {
      const { store, text } = await exported(past);
      const respelled = saved.bom + (saved.ends ? text : text.trimEnd()).replaceAll('\n', saved.newline);
      const file = Buffer.from(respelled, saved.encoding === 'utf8' ? 'utf8' : 'utf16le');
      await importCopy(store, saved.encoding === 'utf16be' ? file.swap16() : file, chunkBytes);
      expect(await contentsOf(store, 'copy')).toEqual(await contentsOf(store, 'original'));
      expect((await verifyShard(await store.openUntyped('copy'), {})).problems).toEqual([]);
      await store.close();
    }),
    { numRuns: 100, seed: 1 },
  );
});

const HARMS = {
  flip: (file: Buffer, a: number, b: number) =>
    file.map((byte, at) => (at === a % file.length ? byte ^ (1 << (b % 8)) : byte)),
  truncate: (file: Buffer, a: number) => file.subarray(0, a % file.length),
  cut: (file: Buffer, a: number, b: number) =>
    file.filter((_, at) => at < a % file.length || at > (a % file.length) + (b % 40)),
  swap: (file: Buffer, a: number, b: number) => Buffer.from(swapped([...file], a, b)),
  swapLines: (file: Buffer, a: number, b: number) => Buffer.from(swapped(linesOf(file), a, b).join('')),
  dropLine: (file: Buffer, a: number) =>
    Buffer.from(
      linesOf(file)
        .filter((_, at, all) => at !== a % all.length)
        .join(''),
    ),
  repeatLine: (file: Buffer, a: number) =>
    Buffer.from(
      linesOf(file)
        .map((line, at, all) => (at === a % all.length ? line + line : line))
        .join(''),
    ),
};

function linesOf(file: Buffer): string[] {
  return file.toString().split(/(?<=\n)/);
}

function swapped<T>(items: T[], a: number, b: number): T[] {
  return items.with(a % items.length, items[b % items.length]).with(b % items.length, items[a % items.length]);
}

test('a damaged export gives a named error and leaves nothing, or gives the right data', async () => {
  let refused = 0;
  const place = fc.noBias(fc.nat());
  const harm = fc.tuple(fc.constantFrom(...Object.values(HARMS)), place, place);
  await fc.assert(
    fc.asyncProperty(history, fc.array(harm, { minLength: 10, maxLength: 10 }), async (past, harms) => {
      const { store, text } = await exported(past);
      for (const [damage, a, b] of harms) {
        const outcome = await importCopy(store, Buffer.from(damage(Buffer.from(text), a, b))).catch((error) => error);
        if (outcome === true) {
          expect(await contentsOf(store, 'copy')).toEqual(await contentsOf(store, 'original'));
          await store.drop('copy');
        } else if (outcome) {
          expect(outcome).toMatchObject({
            name: 'VarveError',
            code: expect.stringMatching(/^(Corrupt|FormatTooNew)$/),
          });
          refused++;
        }
        expect(await store.list()).toEqual(['original']);
      }
      await store.close();
    }),
    { numRuns: 150, seed: 2 },
  );
  expect(refused).toBeGreaterThan(1000);
});

test('version 1 is read as docs/cli.md states it', async () => {
  const header =
    '{"asOf":4,"closed":false,"exportedAtMs":1,"format":"varve-export","keyCodec":"string","kind":"shard",' +
    '"meta":{"m":"x"},"name":"old","retain":"holds","valueCodec":"bytes","version":1}';
  const sha256 = createHash('sha256').update(`${header}\n2 2 -2\né\u0000\u0001`).digest('hex');
  const file = `${header}\n{"key":"\\u00e9","valueBase64":"AAE=","diff":-2}\n{"updates":1,"sha256":"${sha256}"}\n`;
  await using store = await memoryBackend().open();
  await importCopy(store, Buffer.from(file));
  expect(await contentsOf(store, 'copy')).toMatchObject({
    upper: 5,
    meta: new Map([['m', 'x']]),
    updates: [{ key: Buffer.from('é'), value: Buffer.of(0, 1), ts: 4, diff: -2 }],
  });
});

test('an endless line is refused before it fills memory', async () => {
  const chunk = Buffer.alloc(1 << 20, 'x');
  async function* endless() {
    yield Buffer.from('\n\n');
    for (;;) yield chunk;
  }
  await expect(readJsonLines(endless()).next()).rejects.toThrow(/Line 3 is longer than 96 MiB/);
});

test('a shard that somebody else creates and fills during an import keeps its settings', async () => {
  const { backend, store, text } = await exported({ appends: [[]], retain: 0, closed: false });
  const create = backend.consensus.create.bind(backend.consensus);
  backend.consensus.create = async (...args) => {
    backend.consensus.create = create;
    const rival = await (await backend.open()).openShard('copy', { key: codecs.bytes, value: codecs.bytes });
    await rival.compareAndAppend([], { expectedUpper: 0, newUpper: 5 });
    return create(...args);
  };
  await expect(importCopy(store, Buffer.from(text))).rejects.toMatchObject({ code: 'ConstraintViolation' });
  expect((await store.openUntyped('copy')).machine.state).toMatchObject({ retain: 'holds', since: 0, upper: 5 });
});
