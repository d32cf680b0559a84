/**
 * Plays a plan on several handles of one cache. Throughout, every answer is checked for staleness (cache-truth.ts).
 * Once all is quiet, the handles must agree, and must keep what they are asked for.
 */
import fc from 'fast-check';
import { type ErrorCode, openCache, type Store, VarveError } from 'varve';
import { tinyTuning } from '../support/backends.ts';
import { Plans } from './cache-dice.ts';
import { type Plan, type Recipe, type Role, SOURCES, type Step, UNTRACKED } from './cache-plans.ts';
import { enterProcess, inProcess, Line, ProcessPeers, type Stage } from './cache-stage.ts';
import { type Generation, staleChain, Truth, type Viewer } from './cache-truth.ts';
import { ALL_KEYS, type Surroundings, Witness } from './cache-witness.ts';

/** The errors that a write or the background may meet, if the plan's JSON has the words that explain them. */
const EXPLANATIONS: Partial<Record<ErrorCode, RegExp>> = {
  Aborted: /refreshAfterMs/,
  AccessDenied: /refuse a commit/,
  CallbackFailed: /refreshAfterMs/,
  Closed: /reopen/,
  CodecFailed: /unstorable/,
  GenerationRetired: /retire/,
  LeaseExpired: /trouble/,
  LimitExceeded: /maxBytes/,
  OutcomeUnknown: /trouble|drop/,
  ReadOnly: /reader/,
  ShardDropped: /drop/,
  Unavailable: /trouble/,
};
const QUIET_MS = 15_000;
const ROLES: Role[] = ['A', 'twin', 'B', 'reader', 'green'];
const LONG_LOG = { busyLogEntries: 1000, quietLogEntries: 1000 };
const SHORT_LOG = { checkpointEntries: 2, busyLogEntries: 2, quietLogEntries: 1 };

let cacheCount = 0;

/** One run of a plan. */
class Play implements Surroundings {
  readonly truth = new Truth();
  readonly nowMs: Surroundings['nowMs'];
  /** The first thing that was wrong, with the account up to then. */
  problem: string | undefined;
  readonly ballast: number | undefined;
  readonly #name = `cache-${cacheCount++}`;
  readonly #json: string;
  readonly #connections = new Map<string, { store: Store; line: Line; process: ProcessPeers }>();
  readonly #handles = new Map<string, Witness>();
  /** The keys that each handle has, going by `watch`. */
  readonly #watched = new Map<Witness, Set<string>>();
  /** The live generations, by label. */
  readonly #generations = new Map<string, Generation>();
  #life = 0;
  readonly #calls: Promise<unknown>[] = [];
  /** Each lets one callback go on. Undefined while callbacks do not pause. */
  #paused: (() => void)[] | undefined = [];

  constructor(
    readonly plan: Plan,
    readonly stage: Stage,
  ) {
    this.#json = JSON.stringify(plan);
    this.nowMs = stage.nowMs;
    this.ballast = plan.ballast;
  }

  fail = (problem: string) => {
    this.problem ??= `${problem}\n\nThe plan: ${this.#json}\n\n${this.truth.account.join('\n')}`;
  };
  accept = (error: unknown) => {
    if (!(error instanceof VarveError && EXPLANATIONS[error.code]?.test(this.#json)))
      this.fail(`nothing explains ${(error as Error).stack}`);
  };
  pause = async () => this.#paused && new Promise<void>((resume) => this.#paused?.push(resume));
  setTimer = (delayMs: number, callback: () => void) => void this.stage.host.setTimer(delayMs, callback);
  witnessOf = (role: Role) => (this.plan.oneProcess ? this.#handles.get(role) : undefined);

  async play() {
    const { plan, stage } = this;
    try {
      for (const role of ROLES)
        if (role === 'A' || this.#json.includes(`"${role}"`)) await stage.until(this.#open(role));
      for (const step of plan.steps) {
        if (this.problem) return;
        const call = this.#start(step, this.#handles.get(step.on ?? 'A') as Witness);
        if (call) this.#calls.push(call.catch((error) => this.fail(error.stack)));
        else await this.#take(step, step.on ?? 'A');
        if (step.haste === undefined) await stage.wait(2);
        else for (let left = step.haste; left > 0; left--) await undefined;
      }
      await stage.until(this.#settle().then(() => this.#checkWhenQuiet()));
    } catch (error) {
      this.fail((error as Error).stack ?? `${error}`);
    } finally {
      this.#heal();
      // In virtual time nothing is left running.
      if (!stage.nowMs) await Promise.allSettled([...this.#connections.values()].map(({ store }) => store.close()));
    }
  }

  /** Starts the step's call, if it is one that later steps do not wait for. */
  #start(step: Step, witness: Witness): Promise<unknown> | undefined {
    const { cache } = witness;
    switch (step.do) {
      case 'compute':
        return step.after ? witness.computeAfter(step.after, step.recipe) : witness.compute(step.recipe);
      case 'set':
        return witness.set(step.recipes);
      case 'update':
        return witness.update(step.recipe);
      case 'delete':
        return witness.delete(step.key);
      case 'clear':
        return witness.write('overwrite', `clear(${step.key})`, [step.key], () => cache.clear(step.key));
      case 'invalidate':
      case 'invalidate all generations':
        return witness.invalidate(step.ids, step.do !== 'invalidate');
      case 'invalidate in SQL':
      case 'invalidate on commit':
      case 'roll back':
        return this.#transact(step, witness);
      case 'reconcile without':
        return witness.reconcile(step.ids);
      case 'carry over':
        return witness.carryOver(step.keys);
      case 'sync':
        return witness.sync();
      case 'flush':
        return cache.flush().catch(this.accept);
    }
    return undefined;
  }

  /** The sources change when the transaction commits. */
  async #transact(step: Step & { ids: string[]; pause?: boolean }, witness: Witness) {
    const { ids } = step;
    // An inbox goes by the cache's name, and not by its life.
    if (!this.stage.begin || witness.name === 'reader' || this.#json.includes('drop'))
      return witness.invalidate(ids, true);
    const { client, invalidate, end } = await this.stage.begin();
    const processOf = ({ name }: Viewer) => this.#connections.get(name === 'twin' ? 'A' : name)?.process;
    const isKnown = step.do !== 'invalidate in SQL';
    for (const id of isKnown ? ids : []) this.truth.idsOnCommit.add(id);
    const onCommit = () => witness.cache.invalidateOnCommit(client, ids);
    await (isKnown ? inProcess(processOf(witness) as ProcessPeers, onCommit) : invalidate(this.#name, ids));
    if (step.pause) await this.pause();
    if (step.do === 'roll back') return end('ROLLBACK');
    const isExpectedBy = (viewer: Viewer) => isKnown && processOf(viewer) === processOf(witness);
    await witness.invalidateElsewhere(`commit(${ids})`, ids, () => end('COMMIT'), isExpectedBy);
  }

  /** Takes any other step, to its end. */
  async #take(step: Step, role: Role) {
    const { stage } = this;
    const witness = this.#handles.get(role) as Witness;
    const { store, line } = await this.#connect(role);
    witness.say(
      Object.values({ ...step, on: '', haste: '' })
        .join(' ')
        .trim(),
    );
    if (step.do === 'look') return void witness.look();
    if (step.do === 'resume') return this.#paused?.splice(step.n % this.#paused.length, 1)[0]?.();
    if (step.do === 'trouble') return void line.troubles.add(step.trouble);
    if (step.do === 'pass') return line.pass();
    if (step.do === 'wait') return stage.wait(step.n);
    if (step.do === 'settle') await stage.until(this.#settle());
    this.#paused ??= [];
    line.heal();
    if (step.do === 'reopen')
      await stage.until(
        witness.cache
          .close()
          .catch(this.accept)
          .then(() => this.#open(role)),
      );
    if (step.do === 'compact') await stage.until(witness.cache.compact().catch(this.accept));
    // These are enough commits to push the earlier ones out of a short log.
    if (step.do === 'churn') for (let left = 5; left > 0; left--) await stage.until(witness.invalidate(['unused']));
    if (role === 'reader' || !this.#isLive(witness)) return;
    if (step.do === 'retire') {
      const other = role === 'green' ? 'blue' : 'green';
      this.#generations.delete(other);
      await stage.until(witness.cache.retire([other]));
    }
    if (step.do === 'drop') {
      this.#generations.clear();
      this.#life++;
      await stage.until(witness.invalidateElsewhere('drop', ALL_KEYS, () => store.drop(this.#name)));
    }
  }

  async #connect(role: string) {
    const { plan, stage } = this;
    const name = role === 'twin' ? 'A' : role;
    const known = this.#connections.get(name);
    if (known) return known;
    const tuning = { ...(plan.tinyParts && tinyTuning), ...(plan.shortLog ? SHORT_LOG : LONG_LOG) };
    const maintenance = plan.tinyParts === true;
    const store = await stage.open({ readOnly: role === 'reader', maintenance, tuning, onError: this.accept });
    const line = new Line(stage.host, plan.latencyMs);
    Object.assign(store.backends, { consensus: line.around(store.backends.consensus) });
    const shared = plan.oneProcess && !role.startsWith('new') && this.#connections.get('A')?.process;
    const connection = { store, line, process: shared || new ProcessPeers() };
    this.#connections.set(name, connection);
    return connection;
  }

  async #open(role: string, label = role === 'green' ? 'green' : 'blue'): Promise<Witness> {
    if (role === 'reader' && !this.#generations.has(label)) await this.#open('founder');
    const generation = this.#generations.get(label) ?? { life: this.#life };
    this.#generations.set(label, generation);
    const { store, process } = await this.#connect(role);
    enterProcess(process);
    const at = this.truth.say(role, `opens ${label}`);
    const cache = await openCache(store, { name: this.#name, generation: label, maxBytes: this.plan.maxBytes });
    const witness = new Witness(cache, role, generation, at, this);
    const watched = new Set(cache.keys());
    cache.watch(({ type, key }) => (type === 'set' ? watched.add(key) : watched.delete(key)));
    this.#watched.set(witness, watched);
    this.#handles.set(role, witness);
    return witness;
  }

  #isLive({ cache, generation }: Witness): boolean {
    return this.#generations.get(cache.generation) === generation;
  }

  #heal() {
    for (const { line } of this.#connections.values()) line.heal();
    for (const resume of this.#paused ?? []) resume();
    this.#paused = undefined;
  }

  /** Ends all trouble, waits for every call, and has every handle see every commit. */
  async #settle() {
    this.#heal();
    await Promise.all(this.#calls.splice(0));
    const witnesses = [...this.#handles.values()];
    // Refreshes, and callbacks that were given up on, may go on after their calls.
    for (let count = -1; count !== this.truth.made.size; ) {
      count = this.truth.made.size;
      await Promise.all(witnesses.map(({ cache }) => cache.flush().catch(this.accept)));
      await Promise.all(witnesses.map((witness) => witness.sync()));
    }
  }

  /** Waits until all lifetimes are over, all dead entries are swept, and no handle minds what it once handed out. */
  async #rest() {
    await this.#settle();
    await this.#sleep(QUIET_MS);
    await this.#settle();
  }

  #sleep(delayMs: number): Promise<void> {
    return new Promise((resolve) => this.setTimer(delayMs, resolve));
  }

  async #checkWhenQuiet() {
    const { probes = [], ask } = this.plan;
    for (const [label, generation] of this.#generations) {
      const writer = [...this.#handles.values()].find(
        (each) => each.generation === generation && each.name !== 'reader',
      );
      if (!writer || this.problem) continue;
      const count = this.truth.made.size;
      const fresh = await this.#open(`new ${label}`, label);
      // Watchers hear of a failed write from a timer. A refresh that was waiting may run meanwhile.
      await this.#sleep(1);
      if (this.truth.made.size > count) await this.#settle();
      // A handle that could not tell has taken a miss, and the others agree once it has swept the entry.
      const isShort = (each: Witness) => each.generation === generation && each.cache.size < fresh.cache.size;
      if ([...this.#handles.values()].some(isShort)) await this.#rest();
      this.#compare(fresh);
      for (const id of probes) await fresh.invalidate([id]);
      if (ask && this.nowMs) await this.#ask(writer, fresh, ask);
    }
  }

  /** All handles of a generation show what a new one does, by every way of asking. */
  #compare(fresh: Witness) {
    // Handles may disagree by a few milliseconds on when an entry expires.
    const lasting = (keys: Iterable<string>, { cache }: Witness) =>
      [...keys].filter((key) => cache.has(key) && !cache.info(key)?.expiresAtMs).sort();
    const shownBy = (witness: Witness, keys = witness.cache.keys()) =>
      witness
        .look(lasting(keys, witness))
        .map((made) => made?.name)
        .join();
    const stored = shownBy(fresh, ALL_KEYS);
    if (fresh.cache.stats().bytes > (this.plan.maxBytes ?? Infinity)) fresh.fail('more than maxBytes is stored');
    for (const witness of this.#handles.values()) {
      if (witness.generation !== fresh.generation) continue;
      if (shownBy(witness) !== stored) witness.fail(`shows [${shownBy(witness)}], but a new handle [${stored}]`);
      if (shownBy(witness, [...(this.#watched.get(witness) ?? [])]) !== stored) witness.fail('watch has missed a key');
    }
    for (const made of fresh.look()) {
      const madeFrom = made && fresh.cache.info(made.key)?.madeFrom;
      if (!madeFrom || made.key === UNTRACKED) continue;
      if (madeFrom.includes(UNTRACKED)) fresh.fail(`${made.name} depends on what it read inside untracked`);
      const ids = [...ALL_KEYS, ...SOURCES].filter((id) => id !== made.key && !madeFrom.includes(id));
      const chain = staleChain(made, { kind: 'invalidation', by: fresh, ids, begin: Infinity });
      if (chain && !this.ballast) fresh.fail(`madeFrom is [${madeFrom}], though ${chain}`);
    }
  }

  /** Two calls at once share a run, whose result is then a hit. It needs no entry that it read, below the cap. */
  async #ask(witness: Witness, fresh: Witness, recipe: Recipe) {
    const { key } = recipe;
    await witness.delete(key);
    await this.#rest();
    const runs = witness.runs;
    await Promise.all([witness.compute(recipe), witness.compute(recipe)]);
    if (witness.runs !== runs + 1) witness.fail(`two calls for ${key} ran ${witness.runs - runs} callbacks`);
    await this.#settle();
    if (!fresh.cache.has(key)) fresh.fail(`misses ${key}, which was computed while all was quiet`);
    await Promise.all(ALL_KEYS.map((other) => other !== key && fresh.cache.has(other) && fresh.delete(other)));
    if (!this.ballast && !recipe.dependsOn && !fresh.cache.has(key)) fresh.fail(`lost ${key} with the other entries`);
    await fresh.invalidate(SOURCES);
  }
}

/** Runs a plan, and throws an account of the run if the cache did anything wrong. */
export async function checkCachePlan(plan: Plan, stage: Stage) {
  const play = new Play(plan, stage);
  await play.play();
  if (play.problem) throw new Error(play.problem);
}

/** Runs random plans from VARVE_SEED, and shrinks the first that fails. */
export async function checkCacheModel(newStage: () => Stage, numRuns: number) {
  const property = fc.asyncProperty(new Plans(), (plan) => checkCachePlan(plan, newStage()));
  const { failed, seed, errorInstance } = await fc.check(property, {
    numRuns,
    seed: Number(process.env.VARVE_SEED ?? 1),
  });
  if (failed) throw new Error(`From seed ${seed}: ${(errorInstance as Error).message}`);
}
