import type { ErrorCode } from '@varve/base';
import { type Cache, openCache, type Store } from 'varve';
import { generationsOf, liveGeneration } from '../../packages/cache/src/generations/generations.ts';
import type { ShardState } from '../../packages/shard/src/state/state.ts';
import { type Fact, SHARD } from './oracle.ts';
import { type Action, type Client, type Plan, Scenario } from './scenario.ts';
import { reach } from './world.ts';

export const CACHE_ACTIONS = [
  ...['set', 'set', 'setMany', 'increment', 'increment', 'compute', 'compute', 'compute', 'invalidate', 'invalidate'],
  ...['delete', 'sync', 'sync', 'retire', 'compact', 'idle', 'restart'],
];

interface Handle {
  cache: Cache<string>;
  /** Undefined if it cannot be told, because the label was retired or registered again while it was being opened. */
  id: number | undefined;
}

/** A stored update, taken apart without the cache's own code. */
function parse({ key, value }: Fact) {
  return {
    id: Buffer.from(key, 'latin1').readUInt32BE(),
    key: key.slice(4, key.indexOf('\xff', 4)),
    value: value.slice(1),
  };
}

export class CacheScenario extends Scenario<Handle> {
  readonly expected: ErrorCode[] = ['GenerationRetired', 'LeaseExpired'];
  /** For each upper, each generation's entries. */
  readonly #contents: Map<number, Map<string, string>>[] = [new Map()];
  /** What computations read. It changes just before each invalidation. */
  #source = 0;
  #everRetired = false;
  /** By generation: the source's version at the last acknowledged invalidation. */
  readonly #floors = new Map<number | undefined, number>();

  constructor(plan: Plan) {
    super(plan);
    this.oracle.onAppend = (facts, before) => this.#appended(facts, before);
  }

  async open(store: Store, index: number) {
    const label = index === 2 ? 'green' : 'blue';
    const idNow = () => this.oracle.state && liveGeneration(this.oracle.state.meta, label)?.id;
    const before = idNow();
    const cache = await openCache<string>(store, { name: SHARD, generation: label });
    const id = idNow();
    const isCertain = before === id || !this.#everRetired;
    return { cache, id: isCertain ? id : undefined };
  }

  async act({ handle, process }: Client<Handle>, { type, n }: Action) {
    const { cache, id } = handle;
    const key = `k${n % 3}`;
    if (type === 'set') return this.write((mark) => cache.set(key, mark));
    if (type === 'setMany') {
      const rest = Array.from({ length: 5 }, (_, index) => ({ key: `k${index + 1}`, value: `${n} and some padding` }));
      return this.write((mark) => cache.setMany([{ key: 'k0', value: mark }, ...rest]));
    }
    if (type === 'increment')
      return this.write((mark) => cache.update('counter', (old) => `${Number.parseInt(old ?? '0', 10) + 1}${mark}`));
    if (type === 'compute') {
      const computed = await cache.getOrCompute(`c${n % 2}`, async ({ dependsOn }) => {
        const version = this.#source;
        await process.sleep(n);
        dependsOn(['source']);
        return `${version}`;
      });
      await cache.flush();
      return computed && !cache.has(`c${n % 2}`) && reach('a stale result is not stored');
    }
    if (type === 'invalidate') {
      const version = ++this.#source;
      await cache.invalidate(['source']);
      this.#floors.set(id, Math.max(version, this.#floors.get(id) ?? 0));
      return this.#checkFresh();
    }
    if (type === 'delete') return cache.delete(key);
    if (type === 'sync') return this.#sync(handle);
    if (type === 'retire') return cache.retirePrevious();
    return type === 'compact' ? cache.compact() : process.sleep(n * 20);
  }

  async recover({ handle }: Client<Handle>) {
    await this.write((mark) => handle.cache.set('k0', mark));
    await handle.cache.retirePrevious();
    await this.#sync(handle);
  }

  /** After `sync`, a cache shows a state that the shard had while the call ran. */
  async #sync({ cache, id }: Handle) {
    const from = this.oracle.state.upper;
    await cache.sync();
    if (!generationsOf(this.oracle.state.meta).some((each) => each.id === id && !each.retired)) return;
    const shown = `${cache
      .keys()
      .map((key) => [key, cache.get(key)])
      .sort()}`;
    const candidates = this.#contents.slice(from).map((contents) => `${[...(contents.get(id ?? 0) ?? [])].sort()}`);
    this.world.check(candidates.includes(shown), () => `a cache shows ${shown}, not one of ${candidates.join(' | ')}`);
  }

  #appended(facts: Fact[], before: ShardState) {
    const contents = new Map([...this.#contents[before.upper]].map(([id, entries]) => [id, new Map(entries)]));
    const live = generationsOf(before.meta).flatMap((generation) => (generation.retired ? [] : generation.id));
    this.#everRetired ||= generationsOf(this.oracle.state.meta).some((generation) => generation.retired);
    for (const fact of facts) {
      const { id, key, value } = parse(fact);
      const entries = contents.get(id) ?? new Map<string, string>();
      contents.set(id, entries);
      if (fact.diff === -1)
        this.world.check(entries.get(key) === value && entries.delete(key), `${key} had no ${value} to retract`);
      else {
        this.world.check(fact.diff === 1 && !entries.has(key), `${key} got a second value`);
        this.world.check(live.includes(id), `${key} was written to a retired generation`);
        const count = Number.parseInt(this.#contents[before.upper].get(id)?.get(key) ?? '0', 10);
        this.world.check(key !== 'counter' || Number.parseInt(value, 10) === count + 1, 'an increment was lost');
        entries.set(key, value);
      }
    }
    const known = generationsOf(this.oracle.state.meta).map(({ id }) => id);
    for (const [id, entries] of contents)
      this.world.check(known.includes(id) || entries.size === 0, `generation ${id} left entries behind`);
    this.#contents[this.oracle.state.upper] = contents;
    this.#checkFresh();
  }

  #checkFresh() {
    for (const [id, entries] of this.#contents[this.oracle.state.upper]) {
      for (const key of ['c0', 'c1']) {
        this.world.check(
          Number(entries.get(key) ?? Infinity) >= (this.#floors.get(id) ?? 0),
          `${key} outlived its invalidation`,
        );
      }
    }
  }
}
