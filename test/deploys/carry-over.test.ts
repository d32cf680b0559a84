import { codecs } from 'varve';
import { expect, test, vi } from 'vitest';
import { freshCache } from '../support/caches.ts';
import { gate, rows, useFakeTime } from '../support/shards.ts';

const keysOf = (cache) => cache.keys().sort();
const entry = (key, ...dependsOn) => ({ key, value: `old ${key}`, dependsOn, fingerprint: 'f' });
const large = (count = 1000, valueBytes = 400) =>
  rows(count, { valueBytes }).map((row) => ({ ...row, fingerprint: 'f' }));

/** Generation v1 with these entries, and an empty v2. */
async function deploy(entries, options = {}) {
  const { cache: blue, ...rest } = await freshCache();
  await blue.setMany(entries);
  return { blue, green: await rest.open({ generation: 'v2', ...options }), ...rest };
}

test('it takes the entries that have a fingerprint, in one commit, and only what differs is computed', async () => {
  const { green, open, counts } = await deploy([entry('a', 'orders'), entry('b', 'a'), { key: 'bare', value: 1 }]);
  counts.reset();
  expect((await green.carryOver()).sort()).toEqual(['a', 'b']);
  expect([counts.appends, keysOf(green), keysOf(await open({ generation: 'v2' }))]).toEqual([
    1,
    ['a', 'b'],
    ['a', 'b'],
  ]);
  expect(await green.getOrCompute('a', () => 'new', { fingerprint: 'f' })).toBe('old a');
  expect(await green.getOrCompute('b', () => 'new', { fingerprint: 'g', dependsOn: ['a'] })).toBe('new');
  expect((await green.invalidate(['orders'])).sort()).toEqual(['a', 'b']);
});

test('it takes from the live generation just before, by order, and with none it does nothing', async () => {
  const { cache, open, counts } = await freshCache({ order: 2 });
  await cache.setMany([entry('of v1')]);
  const stray = await open({ generation: 'stray', order: 1 });
  await stray.setMany([entry('of stray')]);
  counts.reset();
  expect([await stray.carryOver(), counts.appends]).toEqual([[], 0]);
  expect(await (await open({ generation: 'v3', order: 3 })).carryOver()).toEqual(['of v1']);
});

test('keep chooses, and nothing is taken whose chain runs through an entry left behind', async () => {
  const { green } = await deploy([
    { key: 'bare', value: 1, dependsOn: ['orders'] },
    entry('on bare', 'bare'),
    entry('above', 'on bare'),
    entry('ring 1', 'ring 2'),
    entry('ring 2', 'ring 1'),
    entry('unwanted'),
    entry('on unwanted', 'unwanted'),
  ]);
  const seen = new Map();
  const keep = (key, info) => seen.set(key, info) && info.fingerprint === 'f' && key !== 'unwanted';
  expect((await green.carryOver({ keep })).sort()).toEqual(['ring 1', 'ring 2']);
  expect(seen.get('ring 1')).toEqual(green.info('ring 1'));
  expect((await green.carryOver({ keep: (key) => !key.includes('unwanted') })).sort()).toEqual([
    'above',
    'bare',
    'on bare',
  ]);
});

test('it never overwrites, nor takes what was made from an entry that differs here', async () => {
  const { green } = await deploy([entry('a'), entry('on a', 'a'), entry('same'), entry('on same', 'same')]);
  await green.setMany([{ ...entry('a'), value: 'new' }, entry('same')]);
  expect([await green.carryOver(), green.get('a')]).toEqual([['on same'], 'new']);
});

test('an expired entry is not taken, and is not in the way', async () => {
  useFakeTime();
  const { green } = await deploy([{ ...entry('brief'), ttlMs: 100 }, entry('on brief', 'brief'), entry('a')]);
  await green.set('a', 'expired', { ttlMs: 100 });
  await vi.advanceTimersByTimeAsync(150);
  expect([await green.carryOver(), green.get('a')]).toEqual([['a'], 'old a']);
});

test.each([
  ['invalidate', (cache) => cache.invalidate(['orders'])],
  ['delete', (cache) => cache.delete('view')],
  ['clear', (cache) => cache.clear('vi')],
  ['reconcile', (cache) => cache.reconcile(['view', 'report', 'other'])],
  ['invalidate for all', (cache) => cache.invalidate(['orders'], { allGenerations: true })],
])('it does not undo %s, whether that came before the first call or after', async (_, remove) => {
  for (const carriesFirst of [false, true]) {
    const { blue, green, open } = await deploy([entry('view', 'orders'), entry('report', 'view'), entry('other')]);
    await blue.close();
    if (carriesFirst) await green.carryOver();
    await green.delete('report').then(() => remove(green));
    const restarted = await open({ generation: 'v2' });
    await restarted.carryOver({ keep: () => true });
    expect(keysOf(restarted)).toEqual(['other']);
  }
});

test('after very many invalidations it takes nothing, and their record stops growing', async () => {
  const { green, counts } = await deploy([entry('a', 'id 0'), entry('b')]);
  for (let call = 0; call < 400; call++) await green.invalidate([`id ${call}`, String(call).repeat(100)]);
  expect([await green.carryOver(), counts.appendBytes < 400 * 3000]).toEqual([[], true]);
});

test.each([
  ['the source', ({ blue }) => blue.invalidate(['orders'])],
  ['the source, for all', ({ blue }) => blue.invalidate(['orders'], { allGenerations: true })],
  ['the target', async ({ open }) => (await open({ generation: 'v2' })).invalidate(['orders'])],
  ['an overwrite in the source', ({ blue }) => blue.set('view', 'new', { fingerprint: 'f' })],
  ['a transaction', ({ backend }) => backend.consensus.addToInbox('plans', ['orders'])],
])('an invalidation by %s during the upload is not lost', async (_, invalidate) => {
  const site = await deploy([...large(), entry('view', 'orders'), entry('report', 'view')]);
  const { blobs } = site.backend;
  const put = blobs.put.bind(blobs);
  const [uploading, resume] = [gate(), gate()];
  blobs.put = async (...args) => {
    uploading.open();
    await resume.opened;
    return put(...args);
  };
  const carrying = site.green.carryOver();
  await uploading.opened;
  await invalidate(site);
  resume.open();
  await carrying;
  for (const cache of [site.green, await site.open({ generation: 'v2' }, { readOnly: true })]) {
    expect([cache.size, cache.has('view'), cache.has('report')]).toEqual([1000, false, false]);
  }
});

test('sixteen calls at once make one copy, and a later one downloads nothing', async () => {
  const { green, open, counts } = await deploy(large());
  const storedBytes = counts.putBytes;
  const caches = await Promise.all(Array.from({ length: 16 }, () => open({ generation: 'v2' })));
  counts.reset();
  const carried = await Promise.all(caches.map((cache) => cache.carryOver()));
  expect([carried.flat().length, caches.map(({ size }) => size)]).toEqual([1000, Array(16).fill(1000)]);
  expect(counts.putBytes).toBeLessThan(1.1 * storedBytes);
  // One download of the source, and one of the copy by each of the seventeen handles.
  await green.sync();
  expect(counts.getBytes).toBeLessThan(19.5 * storedBytes);
  counts.reset();
  expect([await green.carryOver(), counts.gets, counts.appends]).toEqual([[], 0, 0]);
});

test('a process that freezes in its turn holds the others up for two seconds at most', async () => {
  useFakeTime();
  const { backend, green, open } = await deploy(large());
  const frozen = await (await backend.open()).openUntyped('plans');
  const nowMs = frozen.machine.nowMs();
  const lease = { createdAtMs: nowMs, expiresAtMs: nowMs + 1800, owner: 'frozen', job: 'carry over into 2' };
  await frozen.machine.commit(() => ({ leases: [['0'.repeat(24), lease]] }));
  const carrying = green.carryOver();
  await vi.advanceTimersByTimeAsync(1000);
  expect((await open({ generation: 'v2' })).size).toBe(0);
  await vi.advanceTimersByTimeAsync(1000);
  expect(await carrying).toHaveLength(1000);
});

test('with maxBytes it takes what fits', async () => {
  const { green } = await deploy(large(100, 100), { maxBytes: 5000 });
  expect((await green.carryOver()).length).toBeGreaterThan(30);
  expect(green.stats().bytes).toBeLessThanOrEqual(5000);
});

test('refusals copy nothing', async () => {
  const { blue, green, open } = await deploy([entry('a')]);
  const refuses = (carrying, code) => expect(carrying).rejects.toMatchObject({ code });
  for (const options of [{ keep: true }, { kep: () => true }, { keep: async () => true }]) {
    await refuses(green.carryOver(options as never), 'InvalidArgument');
  }
  await expect(green.carryOver({ keep: () => JSON.parse('{') })).rejects.toThrow(SyntaxError);
  await refuses(green.carryOver({ signal: AbortSignal.abort() }), 'Aborted');
  await refuses((await open({ generation: 'v2' }, { readOnly: true })).carryOver(), 'ReadOnly');
  await refuses((await open({ generation: 'v3', codec: codecs.json })).carryOver(), 'CodecMismatch');
  await green.retirePrevious();
  await refuses(blue.carryOver(), 'GenerationRetired');
  expect((await green.compact()).after.updates).toBe(0);
});

test('its signal also ends the wait for earlier writes', async () => {
  const { green, backend } = await deploy([entry('a')]);
  const { consensus } = backend;
  const [reply, append] = [gate(), consensus.append.bind(consensus)];
  vi.spyOn(consensus, 'append').mockImplementationOnce((...args) => reply.opened.then(() => append(...args)));
  void green.set('slow', 1);
  const ended = vi.fn();
  green.carryOver({ signal: AbortSignal.abort() }).catch(ended);
  await new Promise(setImmediate);
  reply.open();
  expect(ended.mock.calls).toMatchObject([[{ code: 'Aborted' }]]);
});
