import { systemHost, VarveError } from '@varve/base';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { memoryBackend, tinyTuning } from '../../../../test/support/backends.ts';
import { deleteRecord } from '../admin.ts';
import { openCatalog } from '../index.ts';

const HOUR_MS = 3_600_000;
const failure = (code, text = '') => expect.objectContaining({ code, message: expect.stringContaining(text) });
const v1 = { items: {} };
const v2 = { items: { version: 2, migrations: { 2: (n) => n * 10 }, indexes: { self: (n) => n } } };
const v3 = { items: { version: 3, migrations: { ...v2.items.migrations, 3: (n) => n + 1 } }, added: { version: 4 } };

let backend: ReturnType<typeof memoryBackend>;
let skippedMs: number;
const nowMs = () => Date.now() + skippedMs;
beforeEach(() => {
  skippedMs = 0;
  backend = memoryBackend({ ...systemHost, nowMs, elapsedMs: () => systemHost.elapsedMs() + skippedMs });
});
afterEach(() => backend.dispose());

async function open(mode, collections = v1, options = {}) {
  const store = await backend.open({ tuning: tinyTuning, readOnly: mode !== 'leader', maintenance: false });
  return openCatalog(store, { name: 'c', mode, collections, retainMs: 24 * HOUR_MS, onError() {}, ...options });
}
const openUntyped = async () => (await backend.open({ tuning: tinyTuning, maintenance: false })).openUntyped('c');

/** Sets an item or deletes it, and gives the commit's time. */
async function put(catalog, key, value) {
  await catalog.transact((tx) => (value === undefined ? tx.delete('items', key) : tx.set('items', key, value)));
  return catalog.snapshot().ts;
}

/** The next events, each as `ts key:before>after …`. */
async function take(stream, count) {
  const events = [];
  while (events.length < count) {
    const { ts, changes } = (await stream.next()).value;
    events.push([ts, ...changes.map(({ key, before = '', after = '' }) => `${key}:${before}>${after}`)].join(' '));
  }
  return events;
}

test('every time is read in the declared versions, whichever were stored then', async () => {
  const first = await open('leader');
  await put(first, 'a', 1);
  await put(first, 'b', 2);
  await put(await open('leader', v2), 'a', 30);
  await open('leader', v2);
  await put(await open('leader', v3), 'b', undefined);
  await (await openUntyped()).compact();

  const reader = await open('readOnly', v3);
  const seen = [];
  for (let ts = 0; ts <= 7; ts++) seen.push((await reader.snapshotAt(ts)).entries('items').join(' '));
  expect(seen).toEqual(['', 'a,11', 'a,11 b,21', 'a,11 b,21', 'a,31 b,21', 'a,31 b,21', 'a,31 b,21', 'a,31']);
  expect(await take(reader.changes({ after: 0 }), 4)).toEqual(['1 a:>11', '2 b:>21', '4 a:11>31', '7 b:21>']);
  // An old build still reads the times that it understands.
  expect((await first.snapshotAt(1)).entries('items')).toEqual([['a', 1]]);
  await expect(first.snapshotAt(4)).rejects.toEqual(failure('FormatTooNew'));
});

test('a past snapshot has its indexes, and shows what a corrected migration would have made', async () => {
  const ts = await put(await open('leader'), 'a', 1);
  await open('leader', { items: { version: 2, migrations: { 2: 'replace' } } });
  const corrected = await open('leader', v2);
  const past = await corrected.snapshotAt(ts);
  expect([past.ts, past.findAll('items', 'self', 10), corrected.entries('items')]).toEqual([ts, [['a', 10]], []]);
  expect(await take(corrected.changes({ after: ts }), 1)).toEqual(['2 a:10>']);
});

test('a migration that rewrites no record still shows as a change of what they mean', async () => {
  const ts = await put(await open('leader'), 'a', 1);
  await open('leader', { items: { version: 2, migrations: { 2: (n) => n } } });
  expect(await take((await open('readOnly', v2)).changes({ after: ts }), 1)).toEqual(['2 a:10>1']);
});

test('a stream resumes from any time, and joins the later commits with no gap or repeat', async () => {
  const leader = await open('leader');
  for (let n = 1; n <= 20; n++) await put(leader, 'n', n);
  await (await openUntyped()).compact();
  const afters = [1, 12, 19, 20, 21];
  const streams = afters.map((after) => leader.changes({ after }));
  await put(leader, 'n', 21);
  await put(leader, 'n', 22);
  const firsts = await Promise.all(streams.map((stream) => take(stream, 1)));
  await put(leader, 'n', 23);
  for (const [index, after] of afters.entries()) {
    const times = Array.from({ length: 23 - after }, (_, n) => after + n + 1);
    const rest = await take(streams[index], times.length - 1);
    expect([...firsts[index], ...rest]).toEqual(times.map((ts) => `${ts} n:${ts - 1}>${ts}`));
  }
});

test('a handle that is behind catches up with a time that another has seen, and refuses one that nobody has', async () => {
  const leader = await open('leader');
  backend.consensus.watch = () => () => {};
  const [reading, streaming] = [await open('readOnly'), await open('readOnly')];
  const ts = await put(leader, 'a', 1);
  await put(leader, 'a', 2);
  expect((await reading.snapshotAt(ts)).get('items', 'a')).toBe(1);
  expect(await take(streaming.changes({ after: ts }), 1)).toEqual(['2 a:1>2']);
  await expect(reading.snapshotAt(3)).rejects.toEqual(failure('InvalidArgument', '2 at most'));
  await expect(reading.changes({ after: Date.now() }).next()).rejects.toEqual(failure('InvalidArgument', '2 at most'));
  for (const bad of [-1, 0.5, '1', new Date(), null]) {
    await expect(reading.snapshotAt(bad)).rejects.toEqual(failure('InvalidArgument'));
    expect(() => reading.changes({ after: bad })).toThrow(failure('InvalidArgument'));
  }
});

test('a time that the migration fails on is refused, and a stream passes over it', async () => {
  const leader = await open('leader');
  await put(leader, 'bad', 'text');
  await put(leader, 'a', 1);
  await put(leader, 'bad', undefined);
  const reader = await open('readOnly', { items: { version: 2, migrations: { 2: (n) => n.toFixed(1) } } });
  await expect(reader.snapshotAt(2)).rejects.toEqual(failure('MigrationFailed', '"bad"'));
  expect(await take(reader.changes({ after: 0 }), 1)).toEqual(['3 a:>1.0']);
});

test('history is found by the clock, and goes when retainMs has passed', async () => {
  const leader = await open('leader');
  const dates = [];
  for (const value of [1, 2, 3]) {
    skippedMs += 5 * HOUR_MS;
    await put(leader, 'a', value);
    dates.push(new Date(nowMs() + HOUR_MS));
  }
  skippedMs += 20 * HOUR_MS;
  await (await openUntyped()).compact();
  const reader = await open('readOnly');
  expect((await reader.snapshotAt(await reader.timeAt(dates[1]))).get('items', 'a')).toBe(2);
  await expect(reader.timeAt(dates[0])).rejects.toEqual(failure('SinceAdvanced'));
  await expect(reader.snapshotAt(1)).rejects.toEqual(failure('SinceAdvanced'));
  await expect(reader.changes({ after: 1 }).next()).rejects.toEqual(failure('SinceAdvanced'));
});

test('a repair is dated, though no other process is there to do it', async () => {
  const leader = await open('leader');
  const ts = await put(leader, 'a', 1);
  await leader.close();
  skippedMs += HOUR_MS;
  const shard = await openUntyped();
  await deleteRecord(shard, 'items', 'a');
  const date = nowMs() + 60_000;
  skippedMs += HOUR_MS;
  await shard.close();
  expect(await (await open('readOnly')).timeAt(date)).toBe(ts + 1);
});

test('only a leader that takes over changes retainMs, and without it only the present can be read', async () => {
  const leader = await open('leader', v1, { generation: 2 });
  await put(leader, 'a', 1);
  await expect(open('leader', v1, { generation: 1, retainMs: null })).rejects.toEqual(failure('Fenced'));
  await open('savepoint', v1, { generation: 2, retainMs: null });
  const silent = await open('leader', v1, { generation: 2, retainMs: undefined });
  expect((await silent.snapshotAt(0)).entries('items')).toEqual([]);
  await expect(open('leader', v1, { retainMs: -1 })).rejects.toEqual(failure('InvalidArgument', 'retainMs'));

  const last = await open('leader', v1, { generation: 2, retainMs: null });
  const { ts } = await last.snapshotAt(last.snapshot().ts);
  const stream = last.changes({ after: ts });
  await put(last, 'a', 2);
  expect(await take(stream, 1)).toEqual([`${ts + 1} a:1>2`]);
  await expect(last.snapshotAt(ts)).rejects.toEqual(failure('SinceAdvanced', 'retainMs'));
});

test('of two leaders that open together, the one that leads in the end has its retainMs', async () => {
  await (await open('leader', v1, { retainMs: 1000 })).close();
  for (let turns = 0; turns < 60; turns += 3) {
    const [older, newer] = [2 * turns + 1, 2 * turns + 2];
    const late = async () => {
      for (let turn = 0; turn < turns; turn++) await undefined;
      return open('leader', v1, { generation: older, retainMs: null });
    };
    await Promise.allSettled([open('leader', v1, { generation: newer }), late()]);
    const { meta } = (await openUntyped()).machine.state;
    expect([meta.get('generation'), meta.get('retainMs')]).toEqual([`${newer}`, `${24 * HOUR_MS}`]);
  }
});

test('the notes of versions stay few over many deploys', async () => {
  for (let version = 1; version <= 12; version++) {
    const collections = { items: { version, migrations: version > 1 ? { [version]: (n) => n } : {} } };
    await (await open('leader', collections, { retainMs: null })).close();
  }
  for (let restart = 0; restart < 12; restart++) await (await open('leader', { items: { version: 12 } })).close();
  expect(JSON.parse((await openUntyped()).machine.state.meta.get('versions'))).toEqual([[11, [['items', 12]]]]);
});

test("a savepoint has the history before it, and never takes the leader's later times for its own", async () => {
  const leader = await open('leader');
  await put(leader, 'a', 1);
  const savepoint = await open('savepoint');
  expect(await take(savepoint.changes({ after: 0 }), 1)).toEqual(['1 a:>1']);
  for (const value of [2, 3, 4]) await put(leader, 'a', value);
  for (const value of ['x', 'y']) await put(savepoint, 'a', value);
  expect(await savepoint.timeAt(nowMs() + HOUR_MS)).toBe(1);
  for (const [ts, value] of [
    [1, 1],
    [3, 'y'],
  ])
    expect((await savepoint.snapshotAt(ts)).get('items', 'a')).toBe(value);
  await expect(savepoint.snapshotAt(2)).rejects.toEqual(failure('SinceAdvanced', 'savepoint'));
  await expect(savepoint.snapshotAt(4)).rejects.toEqual(failure('InvalidArgument'));
  await expect(savepoint.changes({ after: 1 }).next()).rejects.toEqual(failure('SinceAdvanced', 'savepoint'));
});

test('a stream that is still in the past waits out an outage, and ends on return, its signal and closing', async () => {
  const leader = await open('leader');
  for (let n = 1; n <= 20; n++) await put(leader, 'n', n);
  await (await openUntyped()).compact();
  const store = await backend.open({ tuning: tinyTuning, timeoutMs: 1, readOnly: true });
  const reader = await openCatalog(store, { name: 'c', mode: 'readOnly', collections: v1, onError() {} });
  const get = backend.blobs.get.bind(backend.blobs);
  let failures = 0;
  backend.blobs.get = (...args) =>
    failures++ < 6 ? Promise.reject(new VarveError('Unavailable', 'down')) : get(...args);
  const abort = new AbortController();
  const streams = [undefined, abort.signal, undefined].map((signal) => reader.changes({ after: 1, signal }));
  for (const stream of streams) expect(await take(stream, 1)).toEqual(['2 n:1>2']);
  expect(failures).toBeGreaterThan(6);

  await put(leader, 'n', 21);
  await reader.sync();
  await streams[0].return();
  abort.abort();
  await reader.close();
  const ends = await Promise.all(streams.map((stream) => stream.next().catch((error) => error.code)));
  expect(ends).toEqual([{ done: true }, 'Aborted', { done: true }]);
});
