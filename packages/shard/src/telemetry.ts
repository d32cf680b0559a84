import { type Counter, type Histogram, metrics, SpanStatusCode, trace } from '@opentelemetry/api';
import { messageOf } from '@varve/consensus';

/** A store's instruments. They do nothing unless an OpenTelemetry SDK was registered before `connect`. */
export class Telemetry {
  readonly #meter = metrics.getMeter('varve');
  readonly #tracer = trace.getTracer('varve');
  readonly #duration: Histogram = this.#meter.createHistogram('varve.operation.duration', {
    description: 'Appends, opens, merges, compactions and collections',
    unit: 's',
    advice: { explicitBucketBoundaries: [0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 30, 300] },
  });
  readonly conflicts = this.#counter('varve.consensus.conflicts', 'Commits that lost a race');
  readonly retries = this.#counter('varve.retries', 'Requests that failed and were sent again');
  readonly blobRequests = this.#counter('varve.blob.requests', 'Requests to the blob store');
  readonly blobBytes = this.#counter('varve.blob.bytes', 'Bytes sent to and received from the blob store', 'By');
  readonly mergedBytes = this.#counter('varve.compaction.bytes', 'Bytes that compaction read and wrote', 'By');

  /** Runs `work` in a span, and records how long it took. */
  measure<T>(operation: string, shard: string, work: () => Promise<T>): Promise<T> {
    return this.#tracer.startActiveSpan(`varve.${operation}`, { attributes: { shard } }, async (span) => {
      const startMs = performance.now();
      try {
        return await work();
      } catch (error) {
        span.setStatus({ code: SpanStatusCode.ERROR, message: messageOf(error) });
        throw error;
      } finally {
        this.#duration.record((performance.now() - startMs) / 1000, { operation, shard });
        span.end();
      }
    });
  }

  /** Reports counts that a cache keeps itself, so that a lookup pays only for an increment. Returns its undoing. */
  observeLookups(shard: string, counts: { readonly hits: number; readonly misses: number }): () => void {
    const counter = this.#meter.createObservableCounter('varve.cache.lookups', { description: 'Hits and misses' });
    const callback: Parameters<typeof counter.addCallback>[0] = (result): void => {
      result.observe(counts.hits, { shard, result: 'hit' });
      result.observe(counts.misses, { shard, result: 'miss' });
    };
    counter.addCallback(callback);
    return (): void => counter.removeCallback(callback);
  }

  #counter(name: string, description: string, unit?: string): Counter {
    return this.#meter.createCounter(name, { description, unit });
  }
}
