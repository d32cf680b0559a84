import type { Environment } from '../environment.ts';
import { ignore, sleep } from '../waiting.ts';

const BUSY_WITHIN_MS = 10;
const HEAT_HALF_LIFE_MS = 1500;
const LONGEST_PAUSE_MS = 500;
const LONGEST_TURN_MS = 2000;

/**
 * What one writer does after losing a race for the head row.
 *
 * Racing again at once wastes everybody's work, so a writer that keeps losing steps aside for a while. But a writer
 * that has to catch up first can never beat one that is up to date and busy, so it then asks for a turn.
 */
export class Contention {
  readonly writer: string;
  /** Resolves when the latest pause is over. */
  pause: Promise<unknown> | undefined;
  readonly #env: Environment;
  readonly #shard: string;
  /** Of the commit under way. */
  #losses = 0;
  /** Recent losses, fading. */
  #heat = 0;
  #heatedAtMs = 0;
  #finishedAtMs = -Infinity;

  constructor(env: Environment, shard: string) {
    this.#env = env;
    this.#shard = shard;
    this.writer = env.runtime.randomId();
  }

  finished(): void {
    this.#losses = 0;
    this.#finishedAtMs = this.#env.runtime.elapsedMs();
  }

  async lost(catchUp: () => Promise<void>, signal?: AbortSignal): Promise<void> {
    const { runtime, consensus, telemetry } = this.#env;
    telemetry.conflicts.add(1, { shard: this.#shard });
    const nowMs = runtime.elapsedMs();
    // One loss after a rest usually means only that this writer had not seen the latest entry.
    if (++this.#losses === 1 && nowMs - this.#finishedAtMs > BUSY_WITHIN_MS) return;
    this.#heat = this.#heat * 0.5 ** ((nowMs - this.#heatedAtMs) / HEAT_HALF_LIFE_MS) + 1;
    this.#heatedAtMs = nowMs;
    // A writer that has already waited its share does not wait it again.
    const pauseMs = Math.min(this.#heat ** 4, this.#losses <= 2 ? LONGEST_PAUSE_MS : LONGEST_PAUSE_MS / 16);
    const paused = sleep(runtime, (pauseMs * (1 + runtime.random())) / 2, signal);
    this.pause = paused.catch(ignore);
    await paused;
    // Everybody waits during a turn, so most of the catching up comes before it.
    await catchUp();
    const turnMs = Math.min(20 * 2 ** this.#losses, LONGEST_TURN_MS);
    await consensus.takeTurn(this.#shard, this.writer, turnMs).catch(ignore);
  }
}
