import { AsyncLocalStorage } from 'node:async_hooks';
import type { Cache, ComputeContext, VarveError } from 'varve';
import { KEYS, type Read, type Recipe, type Role, SOURCES, UNTRACKED } from './cache-plans.ts';
import type { Made, Moment, Truth, Viewer, Write } from './cache-truth.ts';

/** What a callback throws when its recipe says so. */
export class PlannedFailure extends Error {}

/** What the model, or the simulation, gives a witness. */
export interface Surroundings {
  readonly truth: Truth;
  fail(problem: string): void;
  /** Fails unless something in the run explains the error. */
  accept(error: unknown): void;
  /** Resolves when a callback that has paused may go on. */
  pause(): Promise<void>;
  setTimer(delayMs: number, callback: () => void): void;
  /** The store's time, where it is known. */
  nowMs?: (() => number) | undefined;
  readonly ballast?: number | undefined;
  witnessOf?(role: Role): Witness | undefined;
}

/** Runs a function outside any of the cache's callbacks, so that the model's own lookups count as nobody's reads. */
const outside = AsyncLocalStorage.snapshot();
/** A handle learns the store's time from replies, which are under way for a while. */
const CLOCK_SLACK_MS = 20;
export const ALL_KEYS = [...KEYS, UNTRACKED];

/** Makes calls on one handle, with callbacks that follow recipes. It tells the truth of each, and checks the answers. */
export class Witness implements Viewer {
  /** How many callbacks this handle's top-level calls have run. */
  runs = 0;

  constructor(
    readonly cache: Cache<unknown>,
    readonly name: string,
    readonly generation: Viewer['generation'],
    public syncedAt: number,
    readonly around: Surroundings,
  ) {}

  say(what: string): Moment {
    return { viewer: this, at: this.around.truth.say(this.name, what), syncedAt: this.syncedAt };
  }

  fail(problem: string) {
    this.around.fail(`${this.name}: ${problem}`);
  }

  /** Looks up the keys, and resolves each answer to what is known of it. */
  look(keys = ALL_KEYS, lookUp = () => this.cache.getMany(keys)): (Made | undefined)[] {
    const moment = { viewer: this, at: this.around.truth.tick(), syncedAt: this.syncedAt };
    let answers: unknown[] = [];
    try {
      answers = lookUp();
    } catch (error) {
      if ((error as VarveError).code !== 'Closed') throw error;
    }
    return answers.map((answer, index) => {
      const made = answer === undefined ? undefined : this.#check('a lookup', keys[index], answer, moment);
      if (made?.isUnwanted) this.fail(`a lookup gave ${made.name}, which was not to be stored`);
      return made;
    });
  }

  /** Calls `getOrCompute`, or a memoized function, and resolves to what is known of the value or the error. */
  async compute(recipe: Recipe, outer?: Made, earlier?: { answer: Made | undefined; moment: Moment }) {
    const { cache, around } = this;
    const { key, fingerprint, ttlMs, timeoutMs, abortMs, refreshAfterMs, exclusive } = recipe;
    const begun = this.say(`${outer ? `${outer.name} ` : ''}asks for ${key}`);
    around.truth.askedAt.set(key, begun.at);
    const given = this.#readArguments(recipe, begun.at, earlier?.answer);
    const abort = abortMs === undefined ? undefined : new AbortController();
    if (abortMs !== undefined) around.setTimer(abortMs, () => abort?.abort());
    const dependsOn = this.#declared(recipe);
    const options = { dependsOn, fingerprint, ttlMs, timeoutMs, refreshAfterMs, exclusive, signal: abort?.signal };
    let own: Made | undefined;
    const callback = (context = cache.context() as ComputeContext) => {
      own = given();
      this.say(`${own.name} starts, for the call at ${begun.at}`);
      if (!outer) this.runs++;
      return this.#run(recipe, own, context);
    };
    const beginMs = around.nowMs?.();
    const answer = await (key.endsWith(':()')
      ? cache.memoize(key.slice(0, -3), () => callback(), options)()
      : cache.getOrCompute(key, callback, options)
    ).catch((error) => error);
    if (answer instanceof Error && !(answer instanceof PlannedFailure)) return this.#failed(answer, recipe, own, begun);
    // The cache cannot keep a caller from its own callback, which may use what the caller read earlier.
    const isOwn = own !== undefined && around.truth.made.get(textOf(answer)) === own;
    const moment = isOwn ? (earlier?.moment ?? begun) : { ...begun, isAsking: true };
    const made = this.#check(`the call at ${begun.at}`, key, answer, moment, beginMs);
    this.say(`the call at ${begun.at} gets ${made?.name}`);
    if (made && fingerprint !== undefined && made.fingerprint !== fingerprint)
      this.fail(`${made.name} has another fingerprint`);
    return made;
  }

  /** Two calls in a row, of which the second declares the first's key and uses its answer. */
  async computeAfter(first: Recipe, second: Recipe) {
    const moment = this.say(`will pass ${first.key} to ${second.key}`);
    const answer = await this.compute(first);
    // The cache takes a caller to hold the key's latest value, or the one that the callback itself reads.
    if (answer && (this.around.truth.askedAt.get(first.key) ?? 0) > answer.end) return;
    // It cannot see a value go stale between the calls, which is when it may hear of an invalidation.
    if (answer && this.around.truth.isAboutToHear(this, answer)) return;
    const reads = second.reads?.filter(({ source }) => source);
    await this.compute({ ...second, reads, dependsOn: [first.key] }, undefined, { answer, moment });
  }

  set(recipes: readonly Recipe[]) {
    const keys = recipes.map(({ key }) => key);
    const values = recipes.map((recipe) => this.#readArguments(recipe, this.around.truth.tick())());
    // A declared key that is set in the same call limits the lifetime by its new entry, not by the old.
    for (const made of values) {
      const declared = made.inputs.filter(({ key }) => !keys.includes(key));
      made.expiresAtMs = Math.min(...declared.map(({ expiresAtMs }) => expiresAtMs));
    }
    const entries = recipes.map((recipe, index) => {
      const { key, fingerprint, ttlMs } = recipe;
      return { key, fingerprint, ttlMs, dependsOn: this.#declared(recipe), value: this.#finish(values[index], recipe) };
    });
    return this.write('overwrite', `setMany(${values.map(({ name }) => name)})`, keys, (write) => {
      for (const made of values) Object.assign(made, { write, isPlain: true });
      return this.cache.setMany(entries);
    });
  }

  update(recipe: Recipe) {
    const { key, dependsOn, ttlMs } = recipe;
    const { truth } = this.around;
    const syncedAt = this.syncedAt;
    let made: Made | undefined;
    return this.write('overwrite', `update(${key})`, [key], (write) => {
      const change = (current: unknown) => {
        if (made) made.isUnwanted = true;
        const moment = { viewer: this, at: write.begin, syncedAt };
        const base = current === undefined ? undefined : this.#check(`update(${key})`, key, current, moment, 0);
        const { at } = this.say(`update(${key}) is given ${base?.name}`);
        made = Object.assign(truth.start(key, this, at, dependsOn), { write });
        if (base) made.inputs.push(base);
        for (const read of recipe.reads ?? []) this.#lookUp(read, made);
        return this.#finish(made, { ...recipe, fingerprint: base?.fingerprint });
      };
      return this.cache.update(key, change, { dependsOn, ttlMs });
    });
  }

  delete(key: string) {
    return this.write('overwrite', `delete(${key})`, [key], () => this.cache.delete(key));
  }

  invalidate(ids: string[], allGenerations = false) {
    const name = `invalidate(${ids}${allGenerations ? ' in all generations' : ''})`;
    return this.write('invalidation', name, ids, () => this.cache.invalidate(ids, { allGenerations }), {
      isForAllGenerations: allGenerations,
    });
  }

  /** An invalidation of all generations that `call` makes without this handle, which sees it only after a sync. */
  invalidateElsewhere(name: string, ids: string[], call: () => unknown, isExpectedBy?: Write['isExpectedBy']) {
    const by = { name: 'elsewhere', generation: this.generation, syncedAt: 0 };
    return this.write('invalidation', name, ids, call, { by, isForAllGenerations: true, isExpectedBy });
  }

  reconcile(dead: string[], others: string[] = []) {
    const ballast = ALL_KEYS.flatMap((key) => this.#declared({ key }) ?? []);
    const live = [...ALL_KEYS, ...SOURCES, ...ballast, ...others].filter((id) => !dead.includes(id));
    return this.write('reconcile', `reconcile(all but ${dead})`, dead, () => this.cache.reconcile(live));
  }

  async carryOver(keys: string[]) {
    const { truth, accept } = this.around;
    truth.carriedAt = Math.min(truth.carriedAt, this.say(`carryOver(${keys})`).at);
    const carried = await this.cache.carryOver({ keep: (key) => keys.includes(key) }).catch(accept);
    this.say(`carryOver resolves to ${carried}`);
    this.look();
  }

  /** Resolves to whether it worked. */
  async sync(): Promise<boolean> {
    const { at } = this.say('sync()');
    const error = await this.cache.sync().catch((error: VarveError) => error);
    if (error) this.around.accept(error);
    if (error && error.code !== 'ShardDropped') return false;
    this.say(`the sync at ${at} ends`);
    this.syncedAt = Math.max(this.syncedAt, at);
    this.look();
    return true;
  }

  async write(
    kind: Write['kind'],
    name: string,
    ids: string[],
    call: (write: Write) => unknown,
    more?: Partial<Write>,
  ) {
    const write: Write = { kind, by: this, ids, begin: this.say(name).at, end: Infinity, outcome: 'unknown', ...more };
    this.around.truth.writes.push(write);
    try {
      await call(write);
      write.outcome = 'acknowledged';
    } catch (error) {
      this.around.accept(error);
      const { code } = error as VarveError;
      if (code !== 'OutcomeUnknown')
        write.outcome = code === 'GenerationRetired' && kind !== 'overwrite' ? 'local' : 'refused';
    }
    write.end = this.say(`${name} is ${write.outcome}`).at;
    this.look();
  }

  #check(call: string, key: string, answer: unknown, moment: Moment, beginMs = this.around.nowMs?.()) {
    const { truth } = this.around;
    const made = truth.made.get(textOf(answer));
    if (made?.key !== key) return void this.fail(`${call} gave ${answer}, which was never made for ${key}`);
    const hasExpired = (beginMs ?? 0) > made.expiresAtMs + CLOCK_SLACK_MS;
    const objection = hasExpired ? 'has expired' : truth.objection(made, moment);
    if (objection) this.fail(`${call} gave ${made.name}, which ${objection}`);
    return made;
  }

  #declared({ key, dependsOn }: Recipe): string[] | undefined {
    const { ballast } = this.around;
    return ballast ? [...(dependsOn ?? []), key.padEnd(ballast, '.')] : dependsOn;
  }

  /** Reads the recipe's `dependsOn` now. The function that it returns starts a value that is made from them. */
  #readArguments({ key, dependsOn = [], reads = [] }: Recipe, at: number, answer?: Made): () => Made {
    const keys = dependsOn.filter((id) => KEYS.includes(id));
    const inputs = answer ? [answer] : this.look(keys).filter((made) => made !== undefined);
    return () => {
      const made = this.around.truth.start(key, this, at, dependsOn);
      made.inputs.push(...inputs);
      // A declared key that the callback reads itself limits the lifetime by the entry that it has then.
      const readAgain = reads.flatMap(({ get, has, getMany, compute }) => getMany ?? get ?? has ?? compute?.key);
      const limits = answer ? [] : inputs.filter(({ key }) => !readAgain.includes(key));
      made.expiresAtMs = Math.min(...limits.map(({ expiresAtMs }) => expiresAtMs));
      return made;
    };
  }

  async #run(recipe: Recipe, made: Made, context: ComputeContext): Promise<unknown> {
    const { truth, pause, witnessOf } = this.around;
    const declareLate: (() => void)[] = [];
    for (const read of recipe.reads ?? []) {
      const other = read.via && witnessOf?.(read.via);
      const through = other && other.generation === this.generation ? other : this;
      const id = read.source ?? read.get ?? read.has ?? read.getMany?.[0] ?? read.compute?.key;
      if (id && (read.source || read.declare)) {
        const { at } = this.say(`${made.name} uses ${id}, and declares it ${read.declare ?? 'early'}`);
        const declare = () => {
          context.dependsOn([id]);
          made.sources.push({ id, at, isDeclared: true });
        };
        if (read.declare === 'late') declareLate.push(declare);
        else declare();
      }
      const [found] = through.#lookUp(read, made);
      if (found && (read.declare || recipe.dependsOn?.includes(found.key)))
        made.expiresAtMs = Math.min(made.expiresAtMs, found.expiresAtMs);
      if (read.compute) {
        made.sources.push({ id: read.compute.key, at: truth.tick(), isDeclared: false });
        const input = await through.compute(read.compute, made);
        if (input) made.inputs.push(input);
      }
      if (read.untracked) await through.cache.untracked(() => through.compute(read.untracked as Recipe, made));
      if (read.pause) await pause();
    }
    for (const declare of declareLate) declare();
    if (recipe.ending === 'skipStore') context.skipStore();
    made.isUnwanted = recipe.ending !== undefined || context.signal.aborted;
    const value = this.#finish(made, recipe);
    this.say(`${made.name} ${recipe.ending === 'throw' ? 'throws' : 'returns'}`);
    if (recipe.ending === 'throw') throw new PlannedFailure(value as string);
    return value;
  }

  /** Makes the synchronous lookup of a read, if it has one, on behalf of `made`. */
  #lookUp({ get, has, getMany }: Read, made: Made): (Made | undefined)[] {
    const { cache } = this;
    const keys = getMany ?? [get ?? has ?? []].flat();
    if (keys.length === 0) return [];
    const found = this.look(keys, () => {
      if (has) return [cache.has(has) ? outside(() => cache.get(has)) : undefined];
      return get ? [cache.get(get)] : cache.getMany(keys);
    });
    const { at } = this.say(`${made.name} looks up ${keys} and finds ${found.map((each) => each?.name ?? 'nothing')}`);
    for (const [index, input] of found.entries()) {
      made.sources.push({ id: keys[index], at, isDeclared: false });
      if (input) made.inputs.push(input);
    }
    return found;
  }

  /** Completes a value, and returns what to give the cache. */
  #finish(made: Made, { fingerprint, ttlMs = Infinity, padding = 0, ending }: Recipe): unknown {
    const nowMs = this.around.nowMs?.() ?? Infinity;
    const text = made.name + '.'.repeat(padding);
    Object.assign(made, { fingerprint, end: this.around.truth.tick() });
    // Callers who have joined get the value, however soon it expires.
    made.expiresAtMs = Math.max(nowMs, Math.min(made.expiresAtMs, nowMs + ttlMs));
    this.around.truth.made.set(text, made);
    return ending === 'unstorable' ? { text, method() {} } : text;
  }

  /** An error of the cache's own. A timeout or an abort is made from what the call's own run had read by then. */
  #failed(error: Error, { key }: Recipe, own: Made | undefined, begun: Moment): Made | undefined {
    const { code, message } = error as VarveError;
    this.say(`the call at ${begun.at} fails with ${code}`);
    if (code !== 'Aborted' && code !== 'Closed' && !message.includes('waits for itself'))
      this.fail(`asking for ${key} threw ${error.stack}`);
    if (code !== 'Aborted' || !own) return undefined;
    return { ...own, name: `${own.name} given up`, sources: [...own.sources], inputs: [...own.inputs] };
  }
}

/** The text by which the truth knows a value, or a planned error. */
function textOf(answer: unknown): unknown {
  return answer instanceof Error ? answer.message : ((answer as { text?: string } | undefined)?.text ?? answer);
}
