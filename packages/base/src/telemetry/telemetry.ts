import type * as Api from '@opentelemetry/api';
import { messageOf, VarveError } from '../errors/error.ts';
import { leaveLoadingContext } from '../time/scheduler.ts';

/** The global under which every copy of the OpenTelemetry API keeps the registered SDK. */
const REGISTRY = Symbol.for('opentelemetry.js.api.1');
const DURATION_BUCKETS = [0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 30, 300];

type Counter = Pick<Api.Counter, 'add'>;

/** A store's instruments. They do nothing unless an OpenTelemetry SDK was registered before `connect`. */
export class Telemetry {
  readonly conflicts: Counter;
  readonly retries: Counter;
  readonly blobRequests: Counter;
  readonly blobBytes: Counter;
  readonly mergedBytes: Counter;
  readonly #api: typeof Api | undefined;
  readonly #meter: Api.Meter | undefined;
  readonly #lookups: Counter;
  readonly #duration: Api.Histogram | undefined;

  /** Imports the OpenTelemetry API only if an SDK is registered. The import takes longer than opening a small cache. */
  static async load(): Promise<Telemetry> {
    if (!(REGISTRY in globalThis)) return new Telemetry();
    const api = await import('@opentelemetry/api');
    leaveLoadingContext((inside) => api.context.with(api.ROOT_CONTEXT, inside));
    return new Telemetry(api);
  }

  constructor(api?: typeof Api) {
    const meter = api?.metrics.getMeter('varve');
    const counter = (name: string, description: string, unit?: string): Counter =>
      meter?.createCounter(name, { description, unit }) ?? { add(): void {} };
    this.#api = api;
    this.#meter = meter;
    this.conflicts = counter('varve.consensus.conflicts', 'Commits that lost a race');
    this.retries = counter('varve.retries', 'Requests that failed and were sent again');
    this.blobRequests = counter('varve.blob.requests', 'Requests to the blob store');
    this.blobBytes = counter('varve.blob.bytes', 'Bytes sent to and received from the blob store', 'By');
    this.mergedBytes = counter('varve.compaction.bytes', 'Bytes that compaction read and wrote', 'By');
    this.#lookups = counter('varve.cache.lookups', 'Hits and misses');
    this.#duration = meter?.createHistogram('varve.operation.duration', {
      description: 'Appends, opens, merges, compactions and collections',
      unit: 's',
      advice: { explicitBucketBoundaries: DURATION_BUCKETS },
    });
  }

  /** Runs `work` in a span, and records how long it took. */
  measure<T>(operation: string, shard: string, work: () => Promise<T>): Promise<T> {
    const api = this.#api;
    if (!api) return work();
    return api.trace
      .getTracer('varve')
      .startActiveSpan(`varve.${operation}`, { attributes: { shard } }, async (span) => {
        const startMs = performance.now();
        const attributes: Api.Attributes = { operation, shard };
        try {
          return await work();
        } catch (error) {
          attributes['error.type'] = error instanceof VarveError ? error.code : '_OTHER';
          span.setAttribute('error.type', attributes['error.type']);
          span.setStatus({ code: api.SpanStatusCode.ERROR, message: messageOf(error) });
          throw error;
        } finally {
          this.#duration?.record((performance.now() - startMs) / 1000, attributes);
          span.end();
        }
      });
  }

  /**
   * Reports one handle's own counts, so that a lookup pays only for an increment. Returns a function that stops it.
   *
   * Observed values of two handles would replace each other. So each handle adds what is new to an ordinary counter
   * whenever the SDK collects, which it learns through an instrument that never has a value.
   */
  observeLookups(shard: string, counts: { readonly hits: number; readonly misses: number }): () => void {
    const collections = this.#meter?.createObservableGauge('varve.collecting');
    let reported = { hits: 0, misses: 0 };
    const report = (): void => {
      const { hits, misses } = counts;
      this.#lookups.add(hits - reported.hits, { shard, result: 'hit' });
      this.#lookups.add(misses - reported.misses, { shard, result: 'miss' });
      reported = { hits, misses };
    };
    collections?.addCallback(report);
    return (): void => {
      collections?.removeCallback(report);
      report();
    };
  }
}
