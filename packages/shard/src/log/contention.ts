import { abortable, ignore, sleep } from '@varve/base';
import type { Backends } from '../backends/backends.ts';

const BUSY_WITHIN_MS = 10;
const HEAT_HALF_LIFE_MS = 1500;
const LONGEST_PAUSE_MS = 800;
const LONGEST_TURN_MS = 2000;
const MOST_CATCH_UPS = 3;
const FEW_ENTRIES = 32;

/**
 * What one writer does after losing a race for the head row.
 *
 * Racing again at once wastes everybody's work, so a writer that keeps losing steps aside for a while. But a writer
 * that has to catch up first can never beat one that is up to date and busy, so it then asks for a turn.
 */
export class Contention {
  readonly writer: string;
  /** Set while this writer has stepped aside, and resolves when it returns. */
  pause: Promise<unknown> | undefined;
  readonly #backends: Backends;
  readonly #shard: string;
  /** Of the commit under way. */
  #losses = 0;
  #pausedMs = 0;
  /** Recent losses, fading. */
  #heat = 0;
  #heatedAtMs = 0;
  #finishedAtMs = -Infinity;

  constructor(backends: Backends, shard: string) {
    this.#backends = backends;
    this.#shard = shard;
    this.writer = backends.host.randomId();
  }

  finished(): void {
    this.#losses = 0;
    this.#pausedMs = 0;
    this.#finishedAtMs = this.#backends.host.elapsedMs();
  }

  /** `read` reads the log and counts the new entries. `catchUp` is the caller's own work on them. */
  async lost(read: () => Promise<number>, catchUp?: () => Promise<void>, signal?: AbortSignal): Promise<void> {
    const { host, consensus, telemetry } = this.#backends;
    telemetry.conflicts.add(1, { shard: this.#shard });
    // One loss after a rest usually means only that this writer had not seen the latest entry.
    if (++this.#losses === 1 && host.elapsedMs() - this.#finishedAtMs > BUSY_WITHIN_MS) return;
    // A merge and a write come back together. Apart, the first would oust the busy writer and then leave the log idle.
    if (this.pause) await abortable(this.pause, signal);
    else {
      const paused = this.#stepAside(read, signal).finally(() => {
        this.pause = undefined;
      });
      this.pause = paused.catch(ignore);
      await paused;
    }
    // Everybody waits during a turn, so the catching up comes before it. Each round leaves less for the next.
    for (let round = 0, entries = Infinity; round < MOST_CATCH_UPS && entries > FEW_ENTRIES; round++) {
      entries = await read();
      await catchUp?.();
    }
    const turnMs = Math.min(20 * 2 ** this.#losses, LONGEST_TURN_MS);
    await consensus.takeTurn(this.#shard, this.writer, turnMs).catch(ignore);
  }

  /** A commit may be waiting for this, so it must wait for nothing that could wait for a commit. */
  async #stepAside(read: () => Promise<number>, signal?: AbortSignal): Promise<void> {
    const { host } = this.#backends;
    const nowMs = host.elapsedMs();
    this.#heat = this.#heat * 0.5 ** ((nowMs - this.#heatedAtMs) / HEAT_HALF_LIFE_MS) + 1;
    this.#heatedAtMs = nowMs;
    // A writer that has already waited its share does not wait it again.
    const longestMs = Math.max(LONGEST_PAUSE_MS - this.#pausedMs, LONGEST_PAUSE_MS / 16);
    const shareMs = Math.min(this.#heat ** 4, longestMs);
    const pauseMs = (shareMs * (1 + host.random())) / 2;
    this.#pausedMs += shareMs;
    await sleep(host, Math.min(pauseMs, BUSY_WITHIN_MS), signal);
    // A winner that has made its one commit and gone needs no room.
    if (pauseMs > BUSY_WITHIN_MS && (await read()) > 1) await sleep(host, pauseMs - BUSY_WITHIN_MS, signal);
  }
}
