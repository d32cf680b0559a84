import { metrics, trace } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { connect, openCache, VarveError } from 'varve';
import { afterEach, expect, test, vi } from 'vitest';
import { appendAt, freshShard, rows, strings } from './support/shards.ts';

class ReaderOnDemand extends MetricReader {
  protected async onShutdown() {}
  protected async onForceFlush() {}
}

/** Registers an SDK, and returns a function that collects the points of one instrument. */
function registerMetrics() {
  const reader = new ReaderOnDemand();
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  return async (name: string) => {
    const collected = (await reader.collect()).resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
    return collected.find(({ descriptor }) => descriptor.name === name)?.dataPoints ?? [];
  };
}

afterEach(() => {
  for (const api of [metrics, trace]) api.disable();
});

test('metrics and spans reach an OpenTelemetry SDK', async () => {
  const pointsOf = registerMetrics();
  const spans = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }));

  const { backend, store, shard, counts } = await freshShard();
  const rival = await store.openShard('orders', strings);
  vi.spyOn(backend.consensus, 'append').mockRejectedValueOnce(new VarveError('Unavailable', 'Down.'));
  await appendAt(shard, 0, rows(5000));
  await appendAt(shard, 1, rows(5000));
  await rival.compareAndAppend([], { expectedUpper: 0, newUpper: 1 });
  const { before } = await shard.compact();
  const { getBytes } = counts;
  const cache = await openCache(store, { name: 'plans', generation: 1 });
  await cache.set('a', 1);
  cache.getMany(['a', 'a', 'b']);

  const read = async (name: string, label = '') =>
    (await pointsOf(name)).find(({ attributes }) => Object.values(attributes).join().includes(label))?.value;
  expect(await read('varve.operation.duration', 'append,orders')).toMatchObject({ count: 3 });
  expect(await read('varve.consensus.conflicts')).toBe(1);
  expect(await read('varve.retries')).toBe(1);
  expect(await read('varve.blob.requests', 'get')).toBe(2);
  expect(await read('varve.blob.bytes', 'get')).toBe(getBytes);
  expect(await read('varve.compaction.bytes', 'read')).toBe(before.bytes);
  expect([await read('varve.cache.lookups', 'hit'), await read('varve.cache.lookups', 'miss')]).toEqual([2, 1]);
  expect(new Set(spans.getFinishedSpans().map(({ name }) => name))).toEqual(
    new Set(['varve.open', 'varve.append', 'varve.merge', 'varve.compact', 'varve.load']),
  );
});

test('lookups add up over the handles and stores of a process, open or closed', async () => {
  const pointsOf = registerMetrics();
  const misses = async () =>
    (await pointsOf('varve.cache.lookups')).find(({ attributes }) => attributes.result === 'miss')?.value;
  await using one = await connect({ memory: true });
  await using other = await connect({ memory: true });
  const missing = async (store, times: number) => {
    const cache = await openCache(store, { name: 'plans', generation: 1 });
    for (let count = 0; count < times; count++) cache.get('absent');
    return cache;
  };
  const first = await missing(one, 30);
  expect(await misses()).toBe(30);
  await missing(one, 4);
  await missing(other, 2);
  expect(await misses()).toBe(36);
  first.get('absent');
  await first.close();
  await (await missing(other, 3)).close();
  expect([await misses(), await misses()]).toEqual([40, 40]);
  expect(await pointsOf('varve.collecting')).toEqual([]);
});

test("a failed operation's duration has the error's code", async () => {
  const pointsOf = registerMetrics();
  const { backend, shard } = await freshShard();
  vi.spyOn(backend.consensus, 'append').mockRejectedValueOnce(new VarveError('StorageFull', 'Full.'));
  await expect(appendAt(shard, 0, rows(1))).rejects.toThrow('Full.');
  await appendAt(shard, 0, rows(1));
  const appends = (await pointsOf('varve.operation.duration')).filter(
    ({ attributes }) => attributes.operation === 'append',
  );
  expect(appends.map(({ attributes }) => attributes['error.type'])).toEqual(['StorageFull', undefined]);
});
