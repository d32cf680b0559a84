/** How the plans of the cache's model are generated and shrunk. */
import fc from 'fast-check';
import {
  type Action,
  KEYS,
  MEMOIZED,
  type Part,
  type Plan,
  type Put,
  type Recipe,
  SOURCES,
  type Step,
  type Trouble,
} from './cache-plans.ts';

/** The chance in percent that a plan uses each feature. With all of them at once, few runs would get far with any. */
const FEATURES = {
  set: 40,
  update: 20,
  delete: 20,
  reconcile: 12,
  others: 50,
  pauses: 60,
  latency: 50,
  haste: 25,
  fingerprints: 12,
  expiry: 15,
  clocks: 10,
  maxBytes: 8,
  flaws: 8,
  failures: 10,
  holds: 20,
  outages: 12,
  laggard: 10,
  shortLog: 12,
  tinyParts: 4,
  deploys: 10,
  drop: 3,
  order: 4,
  allGenerations: 6,
  posts: 8,
  carryOver: 4,
  givingUp: 8,
  cycles: 4,
  refresh: 5,
  exclusive: 6,
  wishes: 8,
  memoize: 5,
};

type Feature = keyof typeof FEATURES;

/** Features that need each other to show anything. Each plan has one of these sets as well. */
const THEMES: Feature[][] = [
  ['pauses', 'others'],
  ['update', 'set', 'latency'],
  ['maxBytes', 'latency'],
  ['expiry', 'pauses'],
  ['expiry', 'clocks', 'others'],
  ['outages', 'set', 'latency'],
  ['holds', 'others'],
  ['holds', 'others', 'pauses', 'set', 'update'],
  ['holds', 'others', 'pauses', 'set', 'posts'],
  ['flaws'],
  ['fingerprints'],
  ['laggard', 'shortLog', 'others', 'pauses'],
  ['laggard', 'shortLog', 'deploys'],
  ['deploys', 'others', 'latency'],
  ['deploys', 'order'],
  ['deploys', 'allGenerations'],
  ['posts', 'others'],
  ['posts', 'delete', 'set'],
  ['maxBytes', 'latency', 'holds'],
  ['carryOver', 'allGenerations', 'posts'],
  ['carryOver'],
  ['givingUp', 'pauses'],
  ['refresh'],
  ['exclusive', 'others', 'pauses'],
];

/** Draws the parts of a plan. `random` gives a whole number below its argument. */
export class Dice {
  readonly #random: (below: number) => number;
  readonly #features: ReadonlySet<Feature>;
  /** With fewer keys and sources, more of the calls meet. */
  readonly #keys: string[];
  readonly #sources: string[];

  constructor(random: (below: number) => number, without: readonly string[] = []) {
    this.#random = random;
    const chosen = (Object.keys(FEATURES) as Feature[]).filter((name) => this.#chance(FEATURES[name]));
    this.#features = new Set([...chosen, ...this.#pick(THEMES)].filter((name) => !without.includes(name)));
    this.#keys = KEYS.slice(0, this.#pick([2, 3, 3, 4]));
    this.#sources = SOURCES.slice(0, this.#pick([1, 2, 2]));
  }

  plan(): Plan {
    const actions = this.#actions();
    const steps = this.#list(4, 16, () => this.#step(this.#weighted(actions)));
    if (this.#chance(60)) steps.unshift({ do: 'compute', recipe: this.recipe(KEYS[0]) });
    if (this.#features.has('laggard')) {
      const trouble = this.#pick(['hold requests', 'down'] as const);
      steps.splice(1 + this.#random(3), 0, { on: this.#pick([1, 1, 2]), do: 'trouble', trouble });
    }
    return {
      steps,
      probes: [...new Set([this.#id(), ...this.#sources])],
      maxBytes: this.#maybe('maxBytes', 100, () => this.#pick([300, 400, 600])),
      ttlMs: this.#maybe('expiry', 15, () => 1000.5),
      skewMs: this.#maybe('clocks', 70, () => this.#pick([-3_600_000, 1000, 3_600_000])),
      latencyMs: this.#maybe('latency', 100, () => this.#pick([1, 2, 3, 6])),
      shortLog: this.#maybe('shortLog', 100, () => true),
      tinyParts: this.#maybe('tinyParts', 100, () => true),
    };
  }

  put(key = this.#pick(this.#keys)): Put {
    const others = () => this.#list(1, 2, () => this.#id()).filter((id) => id !== key);
    return {
      key,
      dependsOn: this.#chance(70) ? others() : undefined,
      fingerprint: this.#maybe('fingerprints', 60, () => this.#pick(['f', 'g'])),
      ttlMs: this.#maybe('expiry', 45, () => this.#pick([5, 300, 300, 1500, 4000])),
      flaw: this.#maybe('flaws', 25, () => this.#pick(['unstorable', 'undecodable'] as const)),
      padding: this.#maybe('maxBytes', 75, () => this.#pick([60, 110, 110, 200, 200, 700])),
    };
  }

  recipe(key = this.#pick(this.#keys)): Recipe {
    return {
      ...this.put(key),
      dependsOn: this.#chance(25) ? [this.#pick(this.#sources)] : undefined,
      parts: this.#list(this.#chance(15) ? 0 : 1, this.#chance(60) ? 1 : 2, () => this.#part(key)),
      fails: this.#maybe('failures', 20, () => true),
      timeoutMs: this.#maybe('givingUp', 35, () => this.#pick([3, 20, 1000])),
      abortable: this.#maybe('givingUp', 50, () => true),
      refreshAfterMs: this.#maybe('refresh', 75, () => this.#pick([0, 5, 200])),
      exclusive: this.#maybe('exclusive', 80, () => true),
      setTtl: this.#maybe('wishes', 20, () => this.#pick([5, 300.5, 4000])),
      skipStore: this.#maybe('wishes', 20, () => true),
    };
  }

  #part(key: string): Part {
    const isCyclic = this.#maybe('cycles', 30, () => true);
    const later = this.#keys.filter((other) => isCyclic || other > key || MEMOIZED.includes(key));
    const kind = this.#random(20);
    const part: Part = { late: this.#chance(40) || undefined, pause: this.#maybe('pauses', 40, () => true) };
    if (kind === 0) return { get: this.#pick(this.#keys.filter((other) => other !== key)), ...part };
    if (kind < 11 && later.length > 0) return { compute: this.recipe(this.#pick(later)), ...part };
    if (kind < 15 && later.length > 0) return { get: this.#pick(later), ...part };
    return { source: this.#pick(this.#sources), ...part };
  }

  #step(action: Action): Step {
    const mostlyGreen: Record<string, number> = { retire: 75, carry: 90, reopen: 40 };
    const hasGreen = this.#features.has('deploys') || this.#features.has('carryOver');
    const isGreen = hasGreen && this.#chance(mostlyGreen[action.do] ?? 25);
    const on = isGreen ? 3 : this.#maybe('others', 45, () => this.#pick([1, 1, 1, 2]));
    return { on, ...action, haste: this.#maybe('haste', 40, () => this.#pick([0, 0, 1, 2, 4, 8, 16, 32])) };
  }

  #actions(): [weight: number, () => Action][] {
    const key = () => this.#pick(this.#keys);
    const ids = () => this.#list(1, 2, () => this.#id());
    const skew = () => this.#pick([-3_600_000, -1000, 1000, 3_600_000]);
    const many = () => this.#keys.filter((each) => each === 'ab' || this.#chance(60)).map((each) => this.put(each));
    const trouble = (...troubles: Trouble[]): Action => ({ do: 'trouble', trouble: this.#pick(troubles) });
    const choices: [Feature | undefined, weight: number, () => Action][] = [
      [undefined, 14, () => ({ do: 'compute', recipe: this.recipe() })],
      [
        undefined,
        5,
        () => ({ do: 'invalidate', ids: ids(), allGenerations: this.#maybe('allGenerations', 65, () => true) }),
      ],
      ['posts', 5, () => ({ do: 'post', ids: ids() })],
      [
        'carryOver',
        5,
        () => ({ do: 'carry', keys: this.#chance(80) ? this.#keys.filter(() => this.#chance(85)) : undefined }),
      ],
      [undefined, 2, () => ({ do: 'sync' })],
      [undefined, 2, () => ({ do: 'look', fingerprint: this.#maybe('fingerprints', 50, () => 'f') })],
      [undefined, 1, () => ({ do: this.#pick(['settle', 'reopen'] as const) })],
      ['memoize', 6, () => ({ do: 'compute', recipe: this.recipe(this.#pick(MEMOIZED)) })],
      ['givingUp', 4, () => ({ do: 'abort', n: this.#random(4) })],
      ['refresh', 2, () => ({ do: 'wait', n: 300 })],
      ['exclusive', 1, () => ({ do: 'wait', n: this.#pick([300, 4000]) })],
      ['order', 5, () => ({ do: 'reopen', order: this.#random(4) })],
      ['order', 2, () => ({ do: 'retire', labels: this.#list(0, 2, () => this.#pick(['blue', 'green', 'none'])) })],
      ['set', 5, () => ({ do: 'set', puts: this.#chance(75) ? [this.put()] : many() })],
      ['update', 4, () => ({ do: 'update', put: this.#chance(60) ? { key: key() } : this.put() })],
      ['delete', 2, () => ({ do: 'delete', key: key() })],
      ['delete', 1, () => ({ do: 'clear', key: this.#pick(['', 'a', 'ab', 'b']) })],
      ['reconcile', 3, () => ({ do: 'reconcile', ids: this.#list(0, 2, () => this.#id()) })],
      ['pauses', 6, () => ({ do: 'resume', n: this.#random(4) })],
      ['latency', 2, () => ({ do: 'wait', n: this.#pick([5, 30]) })],
      ['expiry', 5, () => ({ do: 'wait', n: this.#pick([300, 700, 1500, 3000]) })],
      ['clocks', 2, () => ({ do: 'reopen', skewMs: skew() })],
      ['clocks', 1, () => ({ do: 'jump', n: skew() })],
      ['holds', 4, () => trouble('hold requests', 'hold replies', 'deaf')],
      ['holds', 3, () => ({ do: this.#pick(['pass', 'pass', 'heal'] as const) })],
      ['outages', 4, () => trouble('refuse a commit', 'refuse a commit', 'lose a reply', 'down')],
      ['outages', 2, () => (this.#chance(50) ? { do: 'heal' } : { do: 'wait', n: 6000 })],
      ['shortLog', 3, () => ({ do: this.#pick(['churn', 'compact'] as const) })],
      ['deploys', 4, () => ({ do: this.#pick(['retire', 'retire', 'retire', 'compact'] as const) })],
      ['drop', 2, () => ({ do: 'drop' })],
    ];
    return choices.flatMap(([feature, ...choice]) => (!feature || this.#features.has(feature) ? [choice] : []));
  }

  #weighted<T>(choices: [weight: number, () => T][]): T {
    let left = this.#random(choices.reduce((sum, [weight]) => sum + weight, 0));
    let index = 0;
    for (; left >= choices[index][0]; index++) left -= choices[index][0];
    return choices[index][1]();
  }

  #id(): string {
    return this.#pick(this.#chance(70) ? this.#sources : this.#keys);
  }

  #chance(percent: number): boolean {
    return this.#random(100) < percent;
  }

  #pick<T>(choices: readonly T[]): T {
    return choices[this.#random(choices.length)];
  }

  #maybe<T>(feature: Feature, percent: number, make: () => T): T | undefined {
    return this.#features.has(feature) && this.#chance(percent) ? make() : undefined;
  }

  #list<T>(least: number, most: number, make: () => T): T[] {
    return [...new Set(Array.from({ length: least + this.#random(most - least + 1) }, make))];
  }
}

const REQUIRED = ['steps', 'do', 'key', 'puts', 'put', 'recipe', 'ids', 'trouble', 'n'];

/** Copies of a plan, or of a part of one, that each lack one element or one optional property. */
function* smaller(value: unknown, name = ''): Generator<unknown> {
  if (Array.isArray(value)) {
    if (name !== 'puts' || value.length > 1)
      for (let at = value.length - 1; at >= 0; at--) yield value.toSpliced(at, 1);
    for (const [at, element] of value.entries()) for (const less of smaller(element)) yield value.with(at, less);
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, inner] of Object.entries(value)) {
      if (inner !== undefined && !REQUIRED.includes(key)) yield { ...value, [key]: undefined };
      for (const less of smaller(inner, key)) yield { ...value, [key]: less };
    }
  }
}

/** Drawing from dice is many times faster than combining fast-check's own arbitraries, and shrinks further. */
export class Plans extends fc.Arbitrary<Plan> {
  readonly #without: readonly string[];

  constructor(without: readonly string[]) {
    super();
    this.#without = without;
  }

  generate(random: fc.Random): fc.Value<Plan> {
    return new fc.Value(new Dice((below) => random.nextInt(0, below - 1), this.#without).plan(), undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is Plan {
    return true;
  }

  shrink(plan: Plan): fc.Stream<fc.Value<Plan>> {
    return new fc.Stream(smaller(plan)).map((less) => new fc.Value(less as Plan, undefined));
  }
}
