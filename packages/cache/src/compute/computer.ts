import { hasCode } from '@varve/base';
import type { KeyedShard } from '@varve/shard/keyed';
import { type Entry, type EntryOptions, factsOf, toIds } from '../entries/entry.ts';
import { Computation } from '../freshness/staleness.ts';
import type { GenerationReplica } from '../replica/generation-replica.ts';
import type { Values } from '../values/values.ts';
import type { WriteFailures } from '../writes/write-failures.ts';

/** Given to a `getOrCompute` callback. */
export interface ComputeContext {
  /** Declares ids that the result rests on, before or after using them. */
  dependsOn(ids: Iterable<string>): void;
}

export type Compute<V> = (context: ComputeContext) => V | PromiseLike<V>;

/** Runs `getOrCompute` callbacks, and stores their results unless something went stale under them. */
export class Computer<V> {
  readonly #shard: KeyedShard;
  readonly #generation: GenerationReplica;
  readonly #values: Values<V>;
  readonly #failures: WriteFailures;

  constructor(shard: KeyedShard, generation: GenerationReplica, values: Values<V>, failures: WriteFailures) {
    this.#shard = shard;
    this.#generation = generation;
    this.#values = values;
    this.#failures = failures;
  }

  start(key: string, compute: Compute<V>, options: EntryOptions): Promise<V> {
    const { dependsOn, fingerprint } = factsOf(options, 0);
    const computation = new Computation(key, fingerprint, dependsOn);
    this.#generation.computations.start(computation);
    const result = this.#run(computation, compute, options.ttlMs);
    computation.result = result;
    return result;
  }

  async #run(computation: Computation, compute: Compute<V>, ttlMs: number | undefined): Promise<V> {
    const dependsOn = (ids: Iterable<string>): void => {
      for (const id of toIds('dependsOn', ids)) computation.dependsOn.add(id);
    };
    let value: V;
    try {
      value = await compute({ dependsOn });
    } catch (error) {
      this.#generation.computations.end(computation);
      throw error;
    }
    computation.isFinished = true;
    void this.#failures.guard(async () => {
      try {
        const { key, fingerprint } = computation;
        const facts = factsOf({ dependsOn: computation.dependsOn, fingerprint, ttlMs }, this.#shard.host.nowMs());
        const entry = this.#values.toEntry(this.#generation.id, key, value, facts);
        // A miss gives what a hit would, so that code which changes its result fails on a cold cache too.
        value = this.#values.shared(entry);
        await this.#store(computation, entry);
      } catch (error) {
        this.#withhold(computation);
        if (!hasCode(error, 'GenerationRetired', 'ReadOnly', 'Closed', 'ShardDropped')) throw error;
      } finally {
        this.#generation.computations.end(computation);
      }
    });
    return value;
  }

  #store(computation: Computation, entry: Entry): Promise<void> | void {
    const generation = this.#generation;
    // By the time of the commit the view has seen every invalidation before it, or the commit loses its race.
    const isStale = (): boolean => computation.isStale() && this.#withhold(computation);
    if (isStale()) return;
    return generation.isRetired ? generation.keepInMemory(entry) : generation.put([entry], isStale);
  }

  /** What was computed from a result that is not stored must not be stored either: no invalidation could reach it. */
  #withhold({ key }: Computation): true {
    this.#generation.computations.mark({ dependencies: [key] }, 'committed');
    return true;
  }
}
