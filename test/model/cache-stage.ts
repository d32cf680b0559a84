/** Where a run of the cache's model takes place: its stores, its clocks, and the lines between them. */
import { setTimeout } from 'node:timers/promises';
import { type Host, systemHost } from '@varve/base';
import { type Consensus, type Lock, MemoryConsensus } from '@varve/consensus';
import { type Cache, type ErrorCode, VarveError } from 'varve';

import { Backends } from '../../packages/shard/src/backends/backends.ts';
import { MemoryBlobStore } from '../../packages/shard/src/blob/memory.ts';
import { Store } from '../../packages/shard/src/handles/store.ts';
import { World } from '../simulation/world.ts';
import type { Backend } from '../support/backends.ts';
import type { Trouble } from './cache-plans.ts';

export interface Stage {
  open: Backend['open'];
  /** The clock of a process whose clock is right, its timers and its chance. */
  readonly host: Host;
  /** Only then is it known what the time is, and how long a call takes. */
  readonly isVirtual: boolean;
  /** Commits an application's transaction that invalidates these ids, where the store has transactions. */
  post?: ((cache: Cache<unknown>, ids: string[]) => Promise<void> | void) | undefined;
  /** Moves the clocks on, and lets what can run do so. */
  wait(delayMs: number): Promise<void>;
  /** Waits for the work, and throws if it hangs. */
  until(work: Promise<unknown>): Promise<void>;
}

/** Stores in memory and virtual time. The same plan gives the same run. */
export function virtualStage(): Stage {
  const world = new World({ tape: [], faultPercent: 0, seed: 1 });
  const host: Host = {
    owner: 'model',
    nowMs: () => 1e12 + world.nowMs,
    elapsedMs: () => world.nowMs,
    random: () => world.random(),
    randomId: () => world.id(),
    setTimer: (delayMs, callback) => world.schedule(delayMs, callback),
    pace: () => undefined,
  };
  const [consensus, blobs] = [new MemoryConsensus(host), new MemoryBlobStore()];
  return {
    async open({ readOnly, tuning, ...options }) {
      const access = readOnly ? 'read' : 'create';
      return new Store(new Backends({ ...options, consensus, blobs, access, tuning: { timeoutMs: 5000, ...tuning } }));
    },
    host,
    isVirtual: true,
    post: ({ name }, ids) => consensus.addToInbox(name, ids),
    wait: (delayMs) => world.runUntil(world.sleep(delayMs)),
    until: (work) => world.runUntil(work, 120_000),
  };
}

/** Real stores and timers. The processes' wall clock stands still between steps, so that lookups agree with each other. */
export function realStage(backend: Backend, post?: Stage['post']): Stage {
  let nowMs = Date.now();
  return {
    open: backend.open,
    host: { ...systemHost, nowMs: () => nowMs },
    isVirtual: false,
    post,
    async wait(delayMs) {
      await setTimeout(Math.min(delayMs, 20));
      nowMs = Date.now();
    },
    until: async (work) => void (await work),
  };
}

/** A request that is held for longer than this may run into a deadline. */
const LONG_HOLD_MS = 500;

/** The way from one process to the consensus store, which a plan can hold up or break. */
export class Line {
  readonly #host: Host;
  readonly #tick: () => number;
  readonly #latencyMs: number;
  readonly #troubles = new Set<Trouble>();
  readonly #held: { sinceMs: number; release(): void }[] = [];
  #troubledAt = -1;

  constructor(host: Host, tick: () => number, latencyMs = 0) {
    this.#latencyMs = latencyMs;
    this.#host = host;
    this.#tick = tick;
  }

  suffer(trouble: Trouble) {
    this.#troubles.add(trouble);
  }

  /** Lets the oldest request or reply that is held go on. */
  pass() {
    if (this.#isHeldLong()) this.#troubledAt = this.#tick();
    this.#held.shift()?.release();
  }

  heal() {
    this.#troubles.clear();
    while (this.#held.length > 0) this.pass();
  }

  wasTroubled(since: number): boolean {
    return this.#troubledAt > since || this.#isHeldLong();
  }

  /** The store as seen through this line. */
  around(consensus: Consensus): Consensus {
    const watch: Consensus['watch'] = (log, onHint) =>
      consensus.watch(log, (...hint) => this.#troubles.has('deaf') || onHint(...hint));
    const lock: Consensus['lock'] = async (logs) => {
      const held = await this.#request(false, () => consensus.lock(logs));
      if (!held) return undefined;
      const release = () => held.release();
      const append: Lock['append'] = (appends) => this.#request(true, () => held.append(appends)).finally(release);
      return { tails: held.tails, append, release };
    };
    return new Proxy(consensus, {
      get: (_, name: string) => {
        const member = Reflect.get(consensus, name);
        if (typeof member !== 'function') return member;
        if (name === 'mayLag' || name === 'close') return member.bind(consensus);
        if (name === 'watch') return watch;
        if (name === 'lock') return lock;
        return (...args: unknown[]) => this.#request(name === 'append', () => member.apply(consensus, args));
      },
    });
  }

  async #request<T>(isCommit: boolean, send: () => Promise<T>): Promise<T> {
    const troubles = this.#troubles;
    if (this.#latencyMs > 0) await this.#travel();
    if (troubles.has('hold requests')) await this.#hold();
    if (troubles.has('down')) throw this.#failure('Unavailable');
    if (isCommit && troubles.delete('refuse a commit')) throw this.#failure('AccessDenied');
    const reply = await send();
    if (this.#latencyMs > 0) await this.#travel();
    if (troubles.has('hold replies')) await this.#hold();
    if (isCommit && troubles.delete('lose a reply')) throw this.#failure('OutcomeUnknown');
    return reply;
  }

  #travel(): Promise<void> {
    return new Promise((resolve) => this.#host.setTimer(this.#latencyMs, resolve, { keepAlive: true }));
  }

  #hold(): Promise<void> {
    return new Promise((release) => this.#held.push({ sinceMs: this.#host.elapsedMs(), release }));
  }

  #isHeldLong(): boolean {
    return this.#held.length > 0 && this.#host.elapsedMs() - this.#held[0].sinceMs > LONG_HOLD_MS;
  }

  #failure(code: ErrorCode): VarveError {
    this.#troubledAt = this.#tick();
    return new VarveError(code, 'Injected.');
  }
}
