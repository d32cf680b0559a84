/** Where a run of the cache's model takes place: its stores, its clocks, and the lines between them. */
import { setTimeout } from 'node:timers/promises';
import { type Host, systemHost } from '@varve/base';
import { type Consensus, type Lock, MemoryConsensus } from '@varve/consensus';
import { type SqlClient, VarveError } from 'varve';

import { thisProcess } from '../../packages/cache/src/freshness/process.ts';
import { Backends } from '../../packages/shard/src/backends/backends.ts';
import { MemoryBlobStore } from '../../packages/shard/src/blob/memory.ts';
import { Store } from '../../packages/shard/src/handles/store.ts';
import { World } from '../simulation/world.ts';
import type { Backend } from '../support/backends.ts';
import type { Trouble } from './cache-plans.ts';

export interface Transaction {
  readonly client: SqlClient;
  /** Invalidates as a trigger would, without any handle. */
  invalidate(name: string, ids: string[]): unknown;
  end(how: 'COMMIT' | 'ROLLBACK'): unknown;
}

export interface Stage {
  open: Backend['open'];
  readonly host: Host;
  /** The store's time, where it is known. */
  readonly nowMs?: () => number;
  /** Begins an application's transaction, where the store has them. */
  begin?: (() => Promise<Transaction>) | undefined;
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
  const open = new Map<string, (() => void)[]>();
  // The id of a transaction stands in for its client.
  const invalidate = (id: string, name: string, ids: readonly string[]) =>
    open.get(id)?.push(() => consensus.addToInbox(name, ids)) && id;
  Object.assign(consensus.inbox, {
    add: async (...args: Parameters<typeof invalidate>) => invalidate(...args),
    ended: async (ids: string[]) => ids.filter((id) => !open.has(id)),
  });
  return {
    async open({ readOnly, tuning, ...options }) {
      const access = readOnly ? 'read' : 'create';
      return new Store(
        new Backends({ ...options, consensus, blobs, host, access, tuning: { timeoutMs: 5000, ...tuning } }),
      );
    },
    host,
    nowMs: host.nowMs,
    async begin() {
      const [id, effects] = [world.id(), [] as (() => void)[]];
      open.set(id, effects);
      const end = (how: string) => open.delete(id) && how === 'COMMIT' && effects.map((effect) => effect());
      return { client: id as never, invalidate: (name, ids) => invalidate(id, name, ids), end };
    },
    wait: (delayMs) => world.runUntil(world.sleep(delayMs)),
    until: (work) => world.runUntil(work, 120_000),
  };
}

/** Real stores and timers. */
export function realStage({ open }: Backend, begin?: Stage['begin']): Stage {
  const wait = (delayMs: number) => setTimeout(Math.min(delayMs, 20));
  return { open, host: systemHost, begin, wait, until: async (work) => void (await work) };
}

/**
 * Handles of one process find each other through a global map. The handles that are opened from now on find only those
 * in `peers`, so that one test can stand for several processes, and a run does not meet the handles of earlier runs.
 */
export function enterProcess(peers: ProcessPeers) {
  Object.assign(thisProcess, { peers });
}

/** Makes a call that finds or lists its peers before it first waits. */
export function inProcess<R>(peers: ProcessPeers, call: () => R): R {
  const entered = thisProcess.peers;
  enterProcess(peers);
  try {
    return call();
  } finally {
    enterProcess(entered);
  }
}

/** The last member to leave a list deletes it from whichever process is entered then, which may have members of its own. */
export class ProcessPeers extends Map<string, Set<unknown>> {
  override delete(name: string) {
    return this.get(name)?.size === 0 && super.delete(name);
  }
}

/** The way from one connection to the consensus store, which a plan can hold up or break. */
export class Line {
  readonly troubles = new Set<Trouble>();
  readonly #held: (() => void)[] = [];

  constructor(
    readonly host: Host,
    readonly latencyMs = 0,
  ) {}

  /** Lets the oldest request or reply that is held go on. */
  pass() {
    this.#held.shift()?.();
  }

  heal() {
    this.troubles.clear();
    while (this.#held.length > 0) this.pass();
  }

  /** The store as seen through this line. */
  around(consensus: Consensus): Consensus {
    const watch: Consensus['watch'] = (log, onHint) =>
      consensus.watch(log, (...hint) => this.troubles.has('deaf') || onHint(...hint));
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
    const { troubles } = this;
    if (this.latencyMs > 0) await this.#travel();
    if (troubles.has('hold requests')) await this.#hold();
    if (troubles.has('down')) throw new VarveError('Unavailable', 'Injected.');
    if (isCommit && troubles.delete('refuse a commit')) throw new VarveError('AccessDenied', 'Injected.');
    const reply = await send();
    if (this.latencyMs > 0) await this.#travel();
    if (troubles.has('hold replies')) await this.#hold();
    if (isCommit && troubles.delete('lose a reply')) throw new VarveError('OutcomeUnknown', 'Injected.');
    return reply;
  }

  #travel(): Promise<void> {
    return new Promise((resolve) => this.host.setTimer(this.latencyMs, resolve, { keepAlive: true }));
  }

  #hold(): Promise<void> {
    return new Promise((release) => this.#held.push(release));
  }
}
