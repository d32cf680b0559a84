import { isDeepStrictEqual } from 'node:util';
import { systemHost } from '@varve/base';
import fc from 'fast-check';
import { type Cache, openCache, type Store } from 'varve';
import { expect } from 'vitest';
import { type Backend, tinyTuning } from '../support/backends.ts';
import { type Step, stepsWith } from './steps.ts';

const KEYS = ['a', 'ab', 'b', 'c', 'd', ''];
const IDS = [...KEYS, 't1', 't2'];
const key = fc.constantFrom(...KEYS);
const ids = fc.uniqueArray(fc.constantFrom(...IDS), { maxLength: 2 });
const value = fc.oneof(
  fc.nat(3),
  fc.constantFrom(undefined, { plan: ['scan', 'x'.repeat(90)] }, new Map([[1n, new Date(5)]])),
);
const facts = fc.record(
  { dependsOn: ids, fingerprint: fc.constantFrom('f', 'g'), ttlMs: fc.constantFrom(1e7, 3e7) },
  { requiredKeys: [] },
);
const step = stepsWith({ client: fc.nat(2) });
const writes = [
  step('set', 8, { key, value, facts }),
  step('setMany', 3, { entries: fc.array(fc.record({ key, value, facts }), { maxLength: 5 }) }),
  step('update', 2, { key }),
  step('delete', 2, { key }),
  step('clear', 1, { prefix: key }),
  step('invalidate', 4, { ids }),
  step('reconcile', 1, { dead: ids }),
];
const anyStep = fc.oneof(
  ...writes,
  step('burst', 3, { steps: fc.array(fc.oneof(...writes), { maxLength: 5 }) }),
  step('compute', 6, { key, value, facts, late: ids, meanwhile: fc.array(fc.oneof(...writes), { maxLength: 2 }) }),
  step('check', 4, {}),
  step('wait', 1, {}),
  step('retire', 1, {}),
  step('compact', 1, {}),
  step('reopen', 2, {}),
);

interface Stored {
  value: unknown;
  dependsOn: string[];
  fingerprint?: string;
  expiresAtMs: number;
}

/** A generation as a plain Map. */
class Generation {
  readonly entries = new Map<string, Stored>();
  retired = false;

  reach(ids: string[]): string[] {
    const reached = new Set(ids);
    for (let size = -1; size !== reached.size; ) {
      size = reached.size;
      for (const [key, { dependsOn }] of this.entries) if (dependsOn.some((id) => reached.has(id))) reached.add(key);
    }
    return [...reached];
  }

  remove(keys: string[]): string[] {
    return keys.filter((key) => this.entries.delete(key)).sort();
  }
}

interface Client {
  store: Store;
  cache: Cache<unknown>;
  generation: Generation;
  /** What `watch` has made of its keys. */
  watched: Set<string>;
}

/** What a write is expected to return, and to make stale. */
interface Expected {
  result?: unknown;
  keys?: string[];
  dependencies?: string[];
}

const LABELS = ['blue', 'blue', 'green'];

class Scenario {
  readonly clients: Client[] = [];
  readonly generations: { label: string; generation: Generation }[] = [];
  readonly errors: { code: string }[] = [];
  nowMs = 1e12;

  constructor(
    readonly backend: Backend,
    readonly name: string,
    readonly maintenance: boolean,
  ) {}

  async connect(index: number) {
    const label = LABELS[index];
    // A long log, so that a computation is dropped only for the reasons that the model knows.
    const tuning = { ...tinyTuning, busyLogEntries: 1000, quietLogEntries: 1000 };
    const store = await this.backend.open({
      tuning,
      maintenance: this.maintenance,
      onError: (error) => this.errors.push(error),
    });
    // The model moves the wall clock, and timers stay silent, so that expired entries are swept only when it says.
    const setTimer: typeof systemHost.setTimer = (delayMs, callback, options) =>
      options?.keepAlive || delayMs < 400 ? systemHost.setTimer(delayMs, callback, options) : () => {};
    Object.assign(store.backends, { host: { ...systemHost, setTimer, nowMs: () => this.nowMs } });
    const cache = await openCache(store, { name: this.name, generation: label });
    let found = this.generations.find((each) => each.label === label && !each.generation.retired);
    if (!found) {
      found = { label, generation: new Generation() };
      this.generations.push(found);
    }
    const watched = new Set(found.generation.entries.keys());
    cache.watch(({ type, key }) => (type === 'set' ? watched.add(key) : watched.delete(key)));
    this.clients[index] = { store, cache, generation: found.generation, watched };
  }

  stored(value: unknown, { dependsOn = [], fingerprint, ttlMs = Infinity }: Step): Stored {
    return { value, dependsOn: [...new Set<string>(dependsOn)].sort(), fingerprint, expiresAtMs: this.nowMs + ttlMs };
  }

  live(generation: Generation, key: string, fingerprint?: string): Stored | undefined {
    const entry = generation.entries.get(key);
    return entry && entry.expiresAtMs > this.nowMs && (fingerprint ?? entry.fingerprint) === entry.fingerprint
      ? entry
      : undefined;
  }

  call(cache: Cache<unknown>, step: Step): Promise<unknown> {
    if (step.type === 'set') return cache.set(step.key, step.value, step.facts);
    if (step.type === 'setMany')
      return cache.setMany(step.entries.map(({ facts, ...entry }: Step) => ({ ...entry, ...facts })));
    if (step.type === 'update') return cache.update(step.key, (value) => (typeof value === 'number' ? value + 10 : 10));
    if (step.type === 'delete') return cache.delete(step.key);
    if (step.type === 'clear') return cache.clear(step.prefix);
    if (step.type === 'invalidate') return cache.invalidate(step.ids);
    return cache.reconcile(IDS.filter((id) => !step.dead.includes(id)));
  }

  apply(generation: Generation, step: Step): Expected {
    const { entries } = generation;
    if (step.type === 'set' || step.type === 'setMany') {
      const list: Step[] = step.entries ?? [step];
      for (const { key, value, facts } of list) entries.set(key, this.stored(value, facts));
      return { keys: list.map(({ key }) => key) };
    }
    if (step.type === 'update') {
      const old = this.live(generation, step.key);
      const result = typeof old?.value === 'number' ? old.value + 10 : 10;
      entries.set(step.key, { ...(old ?? this.stored(0, {})), value: result });
      return { result, keys: [step.key] };
    }
    if (step.type === 'delete') return { result: entries.delete(step.key), keys: [step.key] };
    if (step.type === 'clear') {
      const keys = KEYS.filter((key) => key.startsWith(step.prefix));
      return { result: generation.remove(keys), keys };
    }
    const named = [...entries].flatMap(([key, { dependsOn }]) => [key, ...dependsOn]);
    const reached = generation.reach(step.ids ?? step.dead.filter((id: string) => named.includes(id)));
    return { result: generation.remove(reached), keys: reached, dependencies: reached };
  }

  /** Starts a write. The model applies it at once, since one client's writes take effect in order. */
  async write({ cache, generation }: Client, step: Step): Promise<Expected> {
    const written = this.call(cache, step);
    if (generation.retired) {
      await expect(written).rejects.toMatchObject({ code: 'GenerationRetired' });
      return {};
    }
    const expected = this.apply(generation, step);
    if (step.type === 'set') expect(cache.get(step.key)).toEqual(step.value);
    if (step.type === 'delete') expect(cache.has(step.key)).toBe(false);
    const result = await written;
    expect(Array.isArray(result) ? result.toSorted() : result).toEqual(expected.result);
    return expected;
  }

  async compute(client: Client, { key, value, facts, late, meanwhile }: Step) {
    const { cache, generation } = client;
    await cache.sync();
    const hit = this.live(generation, key, facts.fingerprint);
    const dependsOn = [...(facts.dependsOn ?? []), ...late];
    let stale = false;
    let runs = 0;
    const compute = async (context: { dependsOn(ids: string[]): void }) => {
      runs++;
      for (const other of meanwhile) {
        const writer = this.clients[other.client];
        await writer.cache.sync();
        const before = generation.entries.get(key);
        const { keys = [], dependencies = [] } = await this.write(writer, other);
        if (writer.generation !== generation) continue;
        // Setting what is stored writes nothing, so no other process can know of it.
        const isSilent =
          writer !== client && before !== undefined && isDeepStrictEqual(before, generation.entries.get(key));
        stale ||= (keys.includes(key) && !isSilent) || dependsOn.some((id) => dependencies.includes(id));
      }
      context.dependsOn(late);
      return value;
    };
    const results = await Promise.all([
      cache.getOrCompute(key, compute, facts),
      cache.getOrCompute(key, compute, facts),
    ]);
    if (generation.retired) return expect(runs).toBeLessThanOrEqual(1);
    expect(results).toEqual(hit ? [hit.value, hit.value] : [value, value]);
    expect(runs).toBe(hit ? 0 : 1);
    await cache.flush();
    if (hit) return;
    // A background merge may delete a part before this client has read it. It then reloads, and drops the result.
    const mayHaveReloaded = this.maintenance && meanwhile.length > 0;
    if (stale || (mayHaveReloaded && !cache.has(key, facts))) return;
    generation.entries.set(key, this.stored(value, { ...facts, dependsOn }));
  }

  async check({ cache, generation, watched }: Client) {
    await cache.sync();
    if (generation.retired) return;
    const live = KEYS.filter((key) => this.live(generation, key));
    expect(cache.keys().sort()).toEqual(live.toSorted());
    expect(cache.size).toBe(live.length);
    expect(cache.keys('a').sort()).toEqual(live.filter((key) => key.startsWith('a')));
    for (const fingerprint of [undefined, 'f']) {
      expect(cache.getMany(KEYS, { fingerprint })).toEqual(
        KEYS.map((key) => this.live(generation, key, fingerprint)?.value),
      );
    }
    expect([...watched].sort()).toEqual([...generation.entries.keys()].sort());
  }

  async retire({ cache, generation }: Client) {
    if (generation.retired) return expect(cache.retirePrevious()).rejects.toMatchObject({ code: 'GenerationRetired' });
    const position = this.generations.findIndex((each) => each.generation === generation);
    const older = this.generations.slice(0, position).filter((each) => !each.generation.retired);
    expect(await cache.retirePrevious()).toEqual(older.map(({ label }) => label));
    for (const each of older) each.generation.retired = true;
  }

  async compact({ cache }: Client) {
    const live = this.generations.filter(({ generation }) => !generation.retired);
    const { after, blockedBy } = await cache.compact();
    expect(after.updates).toBe(live.reduce((sum, { generation }) => sum + generation.entries.size, 0));
    expect(blockedBy).toEqual([]);
  }

  async run(step: Step) {
    const client = this.clients[step.client];
    if (step.type === 'burst') return Promise.all(step.steps.map((each: Step) => this.write(client, each)));
    if (step.type === 'compute') return this.compute(client, step);
    if (step.type === 'check') return this.check(client);
    if (step.type === 'retire') return this.retire(client);
    if (step.type === 'compact') return this.compact(client);
    if (step.type === 'reopen') return client.store.close().then(() => this.connect(step.client));
    if (step.type !== 'wait') return this.write(client, step);
    this.nowMs += 2e7;
  }
}

/** Random operations by three caches over two labels, against plain Maps. */
export async function checkCacheModel(backend: Backend, numRuns: number) {
  let count = 0;
  const steps = fc.array(anyStep, { minLength: 10, maxLength: 50, size: 'max' });
  const property = fc.asyncProperty(fc.boolean(), steps, async (maintenance, steps) => {
    const scenario = new Scenario(backend, `cache-${count++}`, maintenance);
    try {
      for (const index of LABELS.keys()) await scenario.connect(index);
      for (const step of steps) await scenario.run(step);
      for (const client of scenario.clients) await scenario.check(client);
      await scenario.compact(scenario.clients[0]);
      expect(scenario.errors.filter(({ code }) => code !== 'GenerationRetired')).toEqual([]);
    } finally {
      await Promise.allSettled(scenario.clients.map(({ store }) => store.close()));
    }
  });
  await fc
    .assert(property, { numRuns, seed: Number(process.env.VARVE_SEED ?? 1), includeErrorInReport: true })
    .finally(backend.dispose);
}
