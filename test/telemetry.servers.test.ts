import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createDatabase, sql } from './support/servers.ts';

test('background statements stay out of the trace of the request that loaded Varve and opened the cache', async () => {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(new BasicTracerProvider());
  const { url, drop } = await createDatabase();
  onTestFinished(drop);
  const statements: { text: string; traceId: string | undefined }[] = [];
  const { query } = pg.Client.prototype;
  vi.spyOn(pg.Client.prototype, 'query').mockImplementation(function (first, ...rest) {
    statements.push({ text: first.text ?? first, traceId: trace.getActiveSpan()?.spanContext().traceId });
    return query.call(this, first, ...rest);
  });
  const inTrace = (id: string) => statements.filter(({ traceId }) => traceId === id).map(({ text }) => text);

  const [store, cache, traceId] = await trace.getTracer('app').startActiveSpan('request', async (span) => {
    const { connect, openCache } = await import('varve');
    const opened = await connect({ consensus: url, blob: 'postgres' });
    const handle = await openCache(opened, { name: 'plans', generation: 1 });
    await handle.setMany([1, 2].map((id) => ({ key: `plan ${id}`, value: id })));
    span.end();
    return [opened, handle, span.spanContext().traceId] as const;
  });
  onTestFinished(() => store.close());
  expect(inTrace(traceId)).not.toEqual([]);

  // What the request itself set off may still be under way, so the count begins after a first round.
  await sql(url, "SELECT varve.varve_invalidate('plans', '{\"plan 1\"}')");
  await expect.poll(() => cache.size).toBe(1);
  statements.length = 0;
  const { connect, openCache } = await import('varve');
  await using other = await connect({ consensus: url, blob: 'postgres' });
  await (await openCache(other, { name: 'plans', generation: 1 })).set('heard', 1);
  await sql(url, "SELECT varve.varve_invalidate('plans', '{\"plan 2\"}')");
  await expect.poll(() => cache.keys()).toEqual(['heard']);
  expect(inTrace(traceId)).toEqual([]);
});
