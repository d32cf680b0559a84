/** How the plans of the cache's model are generated and shrunk. */
import fc from 'fast-check';
import {
  type Action,
  type Plan,
  type Read,
  type Recipe,
  type Role,
  SOURCES,
  type Step,
  type Trouble,
  UNTRACKED,
} from './cache-plans.ts';

/** The chance in percent that a plan uses each feature. With all of them at once, few runs would get far with any. */
const FEATURES = {
  ...{ pauses: 50, latency: 35, haste: 20, handles: 30, via: 15, cap: 10, memoize: 15, twoSteps: 10, untracked: 8 },
  ...{ set: 15, update: 20, delete: 15, reconcile: 10, fingerprints: 10, expiry: 12, eviction: 6 },
  ...{ endings: 20, givingUp: 8, cycles: 4, refresh: 8, exclusive: 12 },
  ...{ holds: 15, outages: 10, shortLog: 4, tinyParts: 2 },
  ...{ allGenerations: 10, transactions: 15, carryOver: 5, retire: 10, drop: 2 },
};

type Feature = keyof typeof FEATURES;

/** Features that need each other to show anything. Each plan has one of these sets as well. */
const THEMES: Feature[][] = [
  ['pauses', 'handles', 'latency'],
  ['pauses', 'handles', 'set', 'holds', 'cap'],
  ['pauses', 'handles', 'via', 'holds'],
  ['update', 'handles', 'latency'],
  ['cap', 'set', 'delete', 'latency'],
  ['cap', 'expiry', 'pauses'],
  ['eviction', 'set', 'handles'],
  ['transactions', 'handles', 'set', 'latency'],
  ['carryOver', 'allGenerations'],
  ['shortLog', 'handles', 'pauses'],
  ['givingUp', 'endings', 'pauses'],
];

/** Draws a plan, or a part of one. `random` gives a whole number below its argument. */
export class Dice {
  readonly #random: (below: number) => number;
  readonly #features: ReadonlySet<Feature>;
  /** Unless a plan has cycles, a callback computes only later keys. With fewer keys, more of the calls meet. */
  readonly #keys: string[];
  readonly #sources: string[];

  constructor(random: (below: number) => number, without: readonly string[] = []) {
    this.#random = random;
    const chosen = (Object.keys(FEATURES) as Feature[]).filter((name) => this.#chance(FEATURES[name]));
    this.#features = new Set([...chosen, ...this.#pick(THEMES)].filter((name) => !without.includes(name)));
    const keys = this.#features.has('memoize') ? ['m:()', 'n:()', 'c', 'd'] : ['a', 'b', 'c', 'd'];
    this.#keys = keys.slice(0, this.#pick([2, 3, 3, 4]));
    this.#sources = SOURCES.slice(0, this.#pick([1, 2, 2]));
  }

  plan(): Plan {
    const actions = this.#actions();
    const steps = this.#list(3, 14, () => this.#step(this.#pick(actions)()));
    if (this.#chance(70)) steps.unshift({ do: 'compute', recipe: this.recipe(this.#keys[0]) });
    if (this.#maybe('shortLog', 70, [true]))
      steps.splice(1 + this.#random(3), 0, { on: 'B', do: 'trouble', trouble: this.#pick(['hold requests', 'down']) });
    const ballast = this.#maybe('cap', 100, [1500, 2500, 5000]);
    return {
      steps,
      ballast,
      oneProcess: this.#features.has('via') || this.#maybe('handles', 15, [true]),
      probes: this.#features.has('cap') ? this.#sources : this.#list(0, 1, () => this.#id()),
      ask: this.#chance(20) ? this.#keepable() : undefined,
      maxBytes: this.#maybe('eviction', 100, ballast ? [3 * ballast, 5 * ballast] : [300, 400, 600]),
      latencyMs: this.#maybe('latency', 100, [1, 2, 3, 6]),
      shortLog: this.#maybe('shortLog', 100, [true]),
      tinyParts: this.#maybe('tinyParts', 100, [true]),
    };
  }

  /** A recipe for `set`. */
  plain(key = this.#pick(this.#keys), declaringPercent = 70): Recipe {
    const others = () => this.#list(1, 2, () => this.#id(50)).filter((id) => id !== key);
    return {
      key,
      dependsOn: this.#chance(declaringPercent) ? others() : undefined,
      fingerprint: this.#maybe('fingerprints', 60, ['f', 'g']),
      ttlMs: this.#maybe('expiry', 45, [5, 300, 300, 1500]),
      padding: this.#maybe('eviction', 75, [60, 110, 110, 200, 200, 700]),
    };
  }

  recipe(key = this.#pick(this.#keys)): Recipe {
    return {
      ...this.plain(key, 25),
      reads: this.#list(this.#chance(15) ? 0 : 1, this.#pick([1, 1, 2, 3]), () => this.#read(key)),
      ending: this.#maybe('endings', 35, ['throw', 'throw', 'skipStore', 'unstorable'] as const),
      timeoutMs: this.#maybe('givingUp', 30, [3, 7, 20]),
      abortMs: this.#maybe('givingUp', 20, [1, 5, 20]),
      refreshAfterMs: this.#maybe('refresh', 75, [0, 5, 200]),
      exclusive: this.#maybe('exclusive', 75, [true]),
    };
  }

  update(): Recipe {
    const { key, ttlMs, padding } = this.plain();
    const dependsOn = this.#chance(35) ? this.#list(0, 1, () => this.#pick(this.#sources)) : undefined;
    return { key, ttlMs, padding, dependsOn, reads: this.#list(0, 1, () => this.#lookup(this.#keys)) };
  }

  /** A result that the cache must keep. Its inner calls may fail, unless it is past the cap and needs their entries. */
  #keepable(): Recipe | undefined {
    const has = (feature: Feature) => this.#features.has(feature);
    // Past the cap, a result is not kept if its link is evicted, or is another handle's.
    if (has('cap') && (has('eviction') || has('via'))) return undefined;
    const tame = ({ key, reads, exclusive, ending }: Recipe): Recipe => ({
      ...{ key, exclusive, ending: has('cap') ? undefined : ending },
      reads: reads?.map((read) =>
        read.compute ? { ...read, compute: tame(read.compute) } : { ...read, declare: undefined },
      ),
    });
    const recipe = this.recipe();
    return { ...tame(recipe), dependsOn: recipe.dependsOn, ending: undefined };
  }

  #read(key: string): Read {
    const later = this.#keys.slice(this.#keys.indexOf(key) + 1);
    const cyclic = this.#maybe('cycles', 15, this.#keys);
    const pause = this.#maybe('pauses', 40, [true]);
    const declare = this.#chance(35) ? this.#pick(['early', 'late'] as const) : undefined;
    const how = { pause, declare, via: this.#maybe<Role>('via', 50, ['A', 'twin', 'B', 'B']) };
    const kind = this.#random(20);
    if (this.#maybe('untracked', 25, [true]))
      return { untracked: { key: UNTRACKED, reads: [{ source: this.#pick(this.#sources), pause }] } };
    if (kind < 2) return { ...this.#lookup(this.#keys), ...how };
    if (kind < 12 && later.length > 0) return { compute: this.recipe(this.#pick(later)), ...how };
    if (kind < 16 && later.length > 0) return { ...this.#lookup(later), ...how };
    return cyclic ? { compute: this.recipe(cyclic), ...how } : { source: this.#pick(this.#sources), pause, declare };
  }

  #lookup(keys: string[]): Read {
    const key = this.#pick(keys);
    return this.#pick([{ get: key }, { get: key }, { has: key }, { getMany: keys }]);
  }

  #step(action: Action): Step {
    const hasGreen = this.#features.has('retire') || this.#features.has('carryOver');
    const isGreen = hasGreen && this.#chance(['retire', 'carry over'].includes(action.do) ? 85 : 25);
    const on = isGreen ? 'green' : this.#maybe<Role>('handles', 45, ['B', 'B', 'B', 'B', 'twin', 'reader']);
    return { on, ...action, haste: this.#maybe('haste', 40, [0, 0, 1, 2, 4, 8, 16, 32]) };
  }

  /** Each action that the plan's features allow, as many times as its weight. */
  #actions(): (() => Action)[] {
    const ids = () => this.#list(1, 2, () => this.#id());
    const pause = () => this.#maybe('pauses', 60, [true]);
    const some = () => this.#keys.filter(() => this.#chance(80));
    const trouble = (...troubles: Trouble[]): Action => ({ do: 'trouble', trouble: this.#pick(troubles) });
    const choices: [Feature | undefined, weight: number, () => Action][] = [
      [undefined, 14, () => ({ do: 'compute', recipe: this.recipe() })],
      [undefined, 5, () => ({ do: 'invalidate', ids: ids() })],
      [undefined, 4, () => ({ do: this.#pick(['sync', 'sync', 'sync', 'look', 'look', 'flush', 'settle', 'reopen']) })],
      ['pauses', 6, () => ({ do: 'resume', n: this.#random(4) })],
      ['latency', 2, () => ({ do: 'wait', n: this.#pick([5, 30]) })],
      ['twoSteps', 6, () => ({ do: 'compute', recipe: this.recipe(this.#keys[0]), after: this.recipe(this.#keys[1]) })],
      [
        'set',
        5,
        () => ({ do: 'set', recipes: this.#chance(75) ? [this.plain()] : some().map((key) => this.plain(key)) }),
      ],
      ['update', 5, () => ({ do: 'update', recipe: this.update() })],
      ['delete', 4, () => ({ do: this.#pick(['delete', 'delete', 'clear']), key: this.#pick(this.#keys) })],
      ['reconcile', 4, () => ({ do: 'reconcile without', ids: ids() })],
      ['expiry', 5, () => ({ do: 'wait', n: this.#pick([30, 330, 700, 3000]) })],
      ['refresh', 2, () => ({ do: 'wait', n: 300 })],
      ['exclusive', 1, () => ({ do: 'wait', n: this.#pick([300, 4000]) })],
      ['holds', 4, () => trouble('hold requests', 'hold requests', 'hold replies', 'deaf')],
      ['holds', 3, () => ({ do: this.#pick(['pass', 'pass', 'heal']) })],
      ['outages', 4, () => trouble('refuse a commit', 'refuse a commit', 'lose a reply', 'down')],
      ['outages', 2, () => (this.#chance(50) ? { do: 'heal' } : { do: 'wait', n: 6000 })],
      ['shortLog', 3, () => ({ do: this.#pick(['churn', 'compact']) })],
      ['allGenerations', 5, () => ({ do: 'invalidate all generations', ids: ids() })],
      ['transactions', 4, () => ({ do: 'invalidate in SQL', ids: ids() })],
      ['transactions', 3, () => ({ do: 'invalidate on commit', ids: ids(), pause: pause() })],
      ['transactions', 1, () => ({ do: 'roll back', ids: ids(), pause: pause() })],
      ['carryOver', 6, () => ({ do: 'carry over', keys: some() })],
      ['retire', 4, () => ({ do: this.#pick(['retire', 'retire', 'retire', 'compact']) })],
      ['drop', 2, () => ({ do: 'drop' })],
    ];
    return choices.flatMap(([feature, weight, make]) =>
      !feature || this.#features.has(feature) ? Array(weight).fill(make) : [],
    );
  }

  #id(sourcePercent = 70): string {
    return this.#pick(this.#chance(sourcePercent) ? this.#sources : this.#keys);
  }

  #chance(percent: number): boolean {
    return this.#random(100) < percent;
  }

  #pick<const T>(choices: readonly T[]): T {
    return choices[this.#random(choices.length)];
  }

  #maybe<T>(feature: Feature, percent: number, choices: readonly T[]): T | undefined {
    return this.#features.has(feature) && this.#chance(percent) ? this.#pick(choices) : undefined;
  }

  #list<T>(least: number, most: number, make: () => T): T[] {
    return [...new Set(Array.from({ length: least + this.#random(most - least + 1) }, make))];
  }
}

const REQUIRED = ['steps', 'do', 'key', 'keys', 'recipe', 'recipes', 'ids', 'trouble', 'n'];

/** Copies of a plan, or of a part of one, that each lack one element or one optional property. */
function* smaller(value: unknown): Generator<unknown> {
  if (Array.isArray(value)) {
    for (let at = value.length - 1; at >= 0; at--) yield value.toSpliced(at, 1);
    for (const [at, element] of value.entries()) for (const less of smaller(element)) yield value.with(at, less);
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, inner] of Object.entries(value)) {
      if (inner !== undefined && !REQUIRED.includes(key)) yield { ...value, [key]: undefined };
      for (const less of smaller(inner)) yield { ...value, [key]: less };
    }
  }
}

/** The features that VARVE_WITHOUT leaves out of the plans, to look past a fault that is known. */
const WITHOUT = process.env.VARVE_WITHOUT?.split(',');

/** Drawing from dice is many times faster than combining fast-check's own arbitraries, and shrinks further. */
export class Plans extends fc.Arbitrary<Plan> {
  generate(random: fc.Random): fc.Value<Plan> {
    return new fc.Value(new Dice((below) => random.nextInt(0, below - 1), WITHOUT).plan(), undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is Plan {
    return true;
  }

  shrink(plan: Plan): fc.Stream<fc.Value<Plan>> {
    return new fc.Stream(smaller(plan)).map((less) => new fc.Value(less as Plan, undefined));
  }
}
