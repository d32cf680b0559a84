import type { KeyedShard } from '@varve/shard/keyed';
import { delays } from '../tuning/tuning.ts';

/**
 * The time by which entries are stamped and expire: the host's clock, corrected by how far it is from the database's.
 * So hosts agree on lifetimes whatever their clocks say, and fake timers still move this clock.
 */
export class CacheClock {
  readonly #shard: KeyedShard;
  #skewMs: number;

  constructor(shard: KeyedShard) {
    this.#shard = shard;
    const skewMs = shard.storeNowMs() - shard.host.nowMs();
    this.#skewMs = Math.abs(skewMs) > delays.clockToleranceMs ? skewMs : 0;
  }

  nowMs(): number {
    return this.#shard.host.nowMs() + this.#skewMs;
  }

  /** As `nowMs`, but it first notices if the host's clock has gone back, which would cut short a new entry's life. */
  checkedNowMs(): number {
    const behindMs = this.#shard.storeNowMs() - this.nowMs();
    if (behindMs > delays.clockToleranceMs) this.#skewMs += behindMs;
    return this.nowMs();
  }
}
