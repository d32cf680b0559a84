import type { Environment } from '../environment.ts';
import { ignore, sleep } from '../waiting.ts';

const HEAT_HALF_LIFE_MS = 500;
const LONGEST_PAUSE_MS = 100;
const LONGEST_TURN_MS = 2000;

/**
 * What one writer does after losing a race for the head row.
 *
 * Racing again at once wastes everybody's work, so a writer that keeps losing steps aside for a while. But a writer
 * that has to catch up first can never beat one that is up to date and busy, so it then asks for a turn.
 */
export class Contention {
  readonly writer: string;
  readonly #env: Environment;
  readonly #shard: string;
  /** Of the commit under way. */
  #losses = 0;
  /** Recent losses, fading. */
  #heat = 0;
  #lastLossMs = 0;

  constructor(env: Environment, shard: string) {
    this.#env = env;
    this.#shard = shard;
    this.writer = env.runtime.randomId();
  }

  finished(): void {
    this.#losses = 0;
  }

  async lost(signal?: AbortSignal): Promise<void> {
    const { runtime, consensus, telemetry } = this.#env;
    telemetry.conflicts.add(1, { shard: this.#shard });
    const quietMs = runtime.elapsedMs() - this.#lastLossMs;
    this.#lastLossMs += quietMs;
    this.#heat = this.#heat * 0.5 ** (quietMs / HEAT_HALF_LIFE_MS) + 1;
    this.#losses = quietMs > 2 * LONGEST_TURN_MS ? 1 : this.#losses + 1;
    // A single loss usually means only that this writer had not seen the latest entry.
    if (this.#losses === 1) return;
    await sleep(runtime, runtime.random() * Math.min(this.#heat ** 2, LONGEST_PAUSE_MS), signal);
    const turnMs = Math.min(5 * 2 ** this.#losses, LONGEST_TURN_MS);
    await consensus.takeTurn(this.#shard, this.writer, turnMs).catch(ignore);
  }
}
