import { metrics, trace } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { openCache, VarveError } from 'varve';
import { expect, test, vi } from 'vitest';
import { appendAt, freshShard, rows, strings } from './support/shards.ts';

class ReaderOnDemand extends MetricReader {
  protected async onShutdown() {}
  protected async onForceFlush() {}
}

test('metrics and spans reach an OpenTelemetry SDK', async () => {
  const reader = new ReaderOnDemand();
  const spans = new InMemorySpanExporter();
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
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

  const collected = (await reader.collect()).resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
  const read = (name: string, label = '') =>
    collected
      .find(({ descriptor }) => descriptor.name === name)
      ?.dataPoints.find(({ attributes }) => Object.values(attributes).join().includes(label))?.value;
  expect(read('varve.operation.duration', 'append,orders')).toMatchObject({ count: 3 });
  expect(read('varve.consensus.conflicts')).toBe(1);
  expect(read('varve.retries')).toBe(1);
  expect(read('varve.blob.requests', 'get')).toBe(2);
  expect(read('varve.blob.bytes', 'get')).toBe(getBytes);
  expect(read('varve.compaction.bytes', 'read')).toBe(before.bytes);
  expect([read('varve.cache.lookups', 'hit'), read('varve.cache.lookups', 'miss')]).toEqual([2, 1]);
  expect(new Set(spans.getFinishedSpans().map(({ name }) => name))).toEqual(
    new Set(['varve.open', 'varve.append', 'varve.merge', 'varve.compact', 'varve.load']),
  );
});
