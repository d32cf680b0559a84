import type { ErrorCode } from '@varve/base';
import { openCache, type Store, type VarveError } from 'varve';
import { generationsOf, liveGeneration } from '../../packages/cache/src/generations/generations.ts';
import type { ShardState } from '../../packages/shard/src/state/state.ts';
import { Dice } from '../model/cache-dice.ts';
import { KEYS, SOURCES } from '../model/cache-plans.ts';
import { enterProcess } from '../model/cache-stage.ts';
import { type Generation, staleChain, Truth } from '../model/cache-truth.ts';
import { PlannedFailure, type Surroundings, Witness } from '../model/cache-witness.ts';
import { type Fact, SHARD } from './oracle.ts';
import { type Action, type Client, type Plan, Scenario } from './scenario.ts';
import { reach } from './world.ts';

export const CACHE_ACTIONS = [
  ...['set', 'set', 'setMany', 'increment', 'increment', 'compute', 'compute', 'compute', 'race', 'race', 'update'],
  ...['invalidate', 'invalidate', 'reconcile', 'delete', 'sync', 'sync', 'retire', 'compact', 'idle', 'restart'],
  ...['invalidate everywhere', 'post', 'carry'],
];

interface Handle {
  witness: Witness;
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

const OWN_KEYS = ['k-counter', 'k0', 'k1', 'k2', 'k3', 'k4', 'k5'];

/** Checks every answer against the model's truth, and every commit against that and the log's own rules. */
export class CacheScenario extends Scenario<Handle> {
  readonly expected: ErrorCode[] = ['GenerationRetired', 'LeaseExpired'];
  /** For each upper, each generation's entries. */
  readonly #contents: Map<number, Map<string, string>>[] = [new Map()];
  readonly #generations = new Map<number, Generation>();
  #everRetired = false;
  readonly #truth = new Truth();

  constructor(plan: Plan) {
    super(plan);
    // Each handle is alone in its process.
    enterProcess(Object.assign(new Map(), { get: () => undefined }));
    this.oracle.onAppend = (facts, before) => this.#appended(facts, before);
  }

  async open(store: Store, index: number) {
    const label = index === 2 ? 'green' : 'blue';
    const idNow = () => this.oracle.state && liveGeneration(this.oracle.state.meta, label)?.id;
    const [before, syncedAt] = [idNow(), this.#truth.tick()];
    const { host } = store.backends;
    // A refresh in the background reports its callback's failure and its timeout.
    const onError = (error: VarveError) =>
      error.cause instanceof PlannedFailure || error.code === 'Aborted' || store.backends.report(error);
    // With an order, blue stays the older one when it is opened again after its retirement.
    const order = this.world.choices.seed % 2 ? index : undefined;
    const cache = await openCache(store, { name: SHARD, generation: label, order, onError });
    const id = before === idNow() || !this.#everRetired ? idNow() : undefined;
    // Clocks jump by hours here, so the witness is not told the time.
    const around: Surroundings = {
      truth: this.#truth,
      fail: (problem) => this.world.check(false, `${problem}\n\n${this.#truth.account.join('\n')}`),
      accept: () => {},
      pause: () => new Promise((resolve) => host.setTimer(host.random() ** 2 * 300, resolve)),
      setTimer: host.setTimer,
    };
    return { witness: new Witness(cache, `client ${index}`, this.#generations.get(id ?? 0), syncedAt, around), id };
  }

  async act(client: Client<Handle>, action: Action) {
    client.handle.witness.around.accept = (error) => client.process.accept(error, ...this.expected);
    await this.#act(client, action);
    client.handle.witness.look();
    this.#checkStored();
  }

  async #act({ handle, process }: Client<Handle>, { type, n }: Action) {
    const { witness } = handle;
    const { cache } = witness;
    const dice = this.#dice(n);
    const id = n % 4 === 0 ? KEYS[(n >> 2) % 4] : SOURCES[n % 3 === 0 ? 1 : 0];
    if (type === 'set') return n % 2 ? this.write((mark) => cache.set(`k${n % 3}`, mark)) : witness.set([dice.plain()]);
    if (type === 'setMany') {
      const rest = Array.from({ length: 5 }, (_, index) => ({ key: `k${index + 1}`, value: `${n} and some padding` }));
      return this.write((mark) => cache.setMany([{ key: 'k0', value: mark }, ...rest]));
    }
    if (type === 'increment')
      return this.write((mark) =>
        cache.update('k-counter', (old) => `${Number.parseInt(`${old ?? 0}`, 10) + 1}${mark}`),
      );
    if (type === 'update') return witness.update(dice.update());
    if (type === 'compute') return this.#compute(handle, n);
    if (type === 'race') {
      const next = async () => {
        await witness.invalidate([id]);
        await this.#compute(handle, n);
      };
      return Promise.all([this.#compute(handle, n), process.sleep(n % 40).then(next)]);
    }
    if (type === 'invalidate') return witness.invalidate([id]);
    if (type === 'reconcile') return witness.reconcile([id], OWN_KEYS);
    if (type === 'invalidate everywhere') return witness.invalidate([id], true);
    if (type === 'post')
      return witness.invalidateElsewhere(`invalidate on commit(${id})`, [id], () =>
        this.oracle.consensus.addToInbox(SHARD, [id]),
      );
    if (type === 'carry') return witness.carryOver(n % 4 ? KEYS : KEYS.slice(0, 1));
    if (type === 'delete') return n % 2 ? cache.delete(`k${n % 3}`) : witness.delete(dice.plain().key);
    if (type === 'sync') return this.#sync(handle);
    if (type === 'retire')
      return n % 4 ? cache.retirePrevious() : cache.retire([cache.generation === 'blue' ? 'green' : 'blue']);
    return type === 'compact' ? cache.compact() : process.sleep(n * 20);
  }

  async recover(client: Client<Handle>) {
    const { witness } = client.handle;
    witness.around.accept = (error) => this.world.check(false, `without faults, ${(error as Error).stack}`);
    await this.write((mark) => witness.cache.set('k0', mark));
    await witness.cache.retirePrevious();
    await this.#sync(client.handle);
    for (const source of SOURCES) await witness.invalidate([source]);
    this.#checkStored();
  }

  /** Dice that an action's number decides. */
  #dice(n: number): Dice {
    let state = n + 1;
    const random = (below: number) => {
      state = (state * 48271) % 0x7fffffff;
      return (state >> 4) % below;
    };
    return new Dice(random, ['endings', 'eviction']);
  }

  async #compute({ witness }: Handle, n: number) {
    const made = await witness.compute(this.#dice(n).recipe());
    if (made && !made.isUnwanted && !witness.cache.has(made.key)) reach('a stale result is not stored');
  }

  /** After `sync`, the keys that begin with k, which have no dependencies, show a state that the shard had meanwhile. */
  async #sync({ witness, id }: Handle) {
    const { cache } = witness;
    const from = this.oracle.state.upper;
    if (!(await witness.sync())) return;
    if (!generationsOf(this.oracle.state.meta).some((each) => each.id === id && !each.retired)) return;
    const shown = `${cache
      .keys('k')
      .map((key) => [key, cache.get(key)])
      .sort()}`;
    const candidates = this.#contents
      .slice(from)
      .map((contents) => `${[...(contents.get(id ?? 0) ?? [])].filter(([key]) => key.startsWith('k')).sort()}`);
    this.world.check(candidates.includes(shown), () => `a cache shows ${shown}, not one of ${candidates.join(' | ')}`);
  }

  #appended(facts: Fact[], before: ShardState) {
    const contents = new Map([...this.#contents[before.upper]].map(([id, entries]) => [id, new Map(entries)]));
    const live = generationsOf(before.meta).flatMap((generation) => (generation.retired ? [] : generation.id));
    this.#everRetired ||= generationsOf(this.oracle.state.meta).some((generation) => generation.retired);
    this.#noteGenerations();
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
        this.world.check(key !== 'k-counter' || Number.parseInt(value, 10) === count + 1, 'an increment was lost');
        entries.set(key, value);
      }
    }
    const known = generationsOf(this.oracle.state.meta).map(({ id }) => id);
    for (const [id, entries] of contents)
      this.world.check(known.includes(id) || entries.size === 0, `generation ${id} left entries behind`);
    this.#contents[this.oracle.state.upper] = contents;
    this.#checkStored();
  }

  #noteGenerations() {
    for (const { id } of generationsOf(this.oracle.state.meta))
      if (!this.#generations.has(id)) this.#generations.set(id, { life: 0 });
  }

  /** No generation stores a value from before an invalidation that it has acknowledged. */
  #checkStored() {
    const acknowledged = this.#truth.writes.filter(
      (write) => !write.isForAllGenerations && write.outcome === 'acknowledged',
    );
    for (const [id, entries] of this.#contents[this.oracle.state.upper]) {
      const invalidations = acknowledged.filter(({ by }) => by.generation === this.#generations.get(id));
      for (const text of entries.values()) {
        const made = this.#truth.made.get(text);
        const chain = made && invalidations.map((each) => staleChain(made, each)).find(Boolean);
        this.world.check(!chain, () => `${text} is stored and stale: ${chain}`);
      }
    }
  }
}
