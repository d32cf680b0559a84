import type { ComputeContext, VarveError } from 'varve';
import type { Moment, Value } from './cache-history.ts';
import { MEMOIZED, type Part, type Recipe } from './cache-plans.ts';
import { isStillWanted } from './cache-presence.ts';
import type { Witness } from './cache-witness.ts';

/** What a computation's callback throws when its recipe says so. */
export class PlannedFailure extends Error {}

/** How the model or the simulation makes a computation wait. */
export interface Pace {
  /** Resolves when a computation that has paused may go on. */
  pause(): Promise<void>;
  /** Resolves once the code that can run now has run. */
  later(): Promise<void>;
  /** Is given work that goes on after a call has ended. */
  track(work: Promise<unknown>): void;
  /** The time, where timers fire exactly when they are due. */
  elapsedMs?: (() => number) | undefined;
}

/** One call of `getOrCompute`, or of a memoized function. */
interface Call {
  readonly recipe: Recipe;
  readonly moment: Moment;
  /** The key of the computation that makes the call. */
  readonly parent: string | undefined;
  /** What it must find. */
  readonly needed: Value | undefined;
  readonly abort: AbortController | undefined;
  /** When it must have ended, by its timeout or its signal. */
  dueMs: number;
  end: number;
  runs: number;
}

function idOf({ source, get, compute }: Part): string | undefined {
  return source ?? get ?? compute?.key;
}

/** Calls `getOrCompute` on one handle with callbacks that follow recipes, and checks the answers. */
export class Computations {
  readonly #witness: Witness;
  readonly #pace: Pace;
  readonly #calls: Call[] = [];

  constructor(witness: Witness, pace: Pace) {
    this.#witness = witness;
    this.#pace = pace;
  }

  /** Fires the signal of one of the callers that wait. */
  abort(n: number) {
    const waiting = this.#calls.filter(({ abort, end }) => abort && end === Infinity);
    const call = waiting[n % waiting.length];
    if (!call) return;
    call.dueMs = Math.min(call.dueMs, this.#pace.elapsedMs?.() ?? Infinity);
    call.abort?.abort();
  }

  /** Resolves to the history's record of the answer, or to undefined if the call failed for a good reason. */
  async call(recipe: Recipe, parent?: string): Promise<Value | undefined> {
    const witness = this.#witness;
    const { history, viewer } = witness;
    const { key, fingerprint, timeoutMs = Infinity } = recipe;
    const name = `getOrCompute(${key})`;
    const moment = history.moment(viewer);
    const needed = witness.needed(key, moment, fingerprint);
    const abort = recipe.abortable ? new AbortController() : undefined;
    const dueMs = (this.#pace.elapsedMs?.() ?? Infinity) + timeoutMs;
    const call: Call = { recipe, moment, parent, needed, abort, dueMs, end: Infinity, runs: 0 };
    history.hasChores ||= recipe.exclusive === true;
    this.#calls.push(call);
    witness.say(`getOrCompute(${JSON.stringify({ ...recipe, parts: undefined })})`);
    try {
      const answer = await this.#ask(call);
      let value = witness.check(name, key, answer, moment, false);
      witness.say(`${name} gives ${value?.text}`);
      const isHit = value && (value.write.kind !== 'compute' || value.write.end < moment.at);
      if (isHit) value = witness.check(name, key, answer, moment, true);
      if (needed && value !== needed) witness.fail(`${name} gave ${value?.text}, but must find ${needed.text}`);
      if (value && (fingerprint ?? value.fingerprint) !== value.fingerprint)
        witness.fail(`${answer} has another fingerprint`);
      if (recipe.refreshAfterMs !== undefined) this.#pace.track(this.#awaitRefresh(call));
      return value;
    } catch (error) {
      witness.say(`${name} fails: ${(error as Error).message}`);
      if (!this.#mayFail(call, error as VarveError))
        witness.fail(`${name} must answer, but threw ${(error as Error).stack}`);
      return undefined;
    } finally {
      call.end = history.tick();
      if ((this.#pace.elapsedMs?.() ?? 0) > call.dueMs) witness.fail(`${name} went on past its timeout or its signal`);
    }
  }

  #ask(call: Call): Promise<unknown> {
    const { cache } = this.#witness;
    const { key, dependsOn, fingerprint, ttlMs, timeoutMs, refreshAfterMs, exclusive, parts = [] } = call.recipe;
    const options = { dependsOn, fingerprint, ttlMs, timeoutMs, refreshAfterMs, exclusive, signal: call.abort?.signal };
    const compute = (context?: ComputeContext) => {
      const run = this.#run(call, context);
      this.#pace.track(run.catch(() => {}));
      return run;
    };
    if (!MEMOIZED.includes(key)) return cache.getOrCompute(key, compute, options);
    const ids = () => [...(dependsOn ?? []), ...parts.flatMap((part) => idOf(part) ?? [])];
    const memoized = cache.memoize('memo', (_: object) => compute(), { ...options, dependsOn: ids });
    return memoized(this.#calls.length % 2 ? { key, more: 1 } : { more: 1, key });
  }

  /** The calls for a key that were waiting at some time after the tick `since`. */
  #callsFor(key: string, since: number): Call[] {
    return this.#calls.filter(
      ({ recipe, end }) => recipe.key === key && (end > since || recipe.refreshAfterMs !== undefined),
    );
  }

  #mayHaveTimedOut({ recipe, dueMs }: Call): boolean {
    return recipe.timeoutMs !== undefined && (this.#pace.elapsedMs?.() ?? Infinity) >= dueMs;
  }

  /** A timeout stays with the run after its caller's signal has fired. */
  #hasLeftTimeout(key: string): boolean {
    return this.#calls.some(({ recipe, abort }) => recipe.key === key && recipe.timeoutMs && abort?.signal.aborted);
  }

  #mayFail({ recipe: { key }, moment, parent, abort }: Call, error: VarveError): boolean {
    if (error instanceof PlannedFailure) return error.message === key;
    if (this.#witness.viewer.isClosed) return true;
    // A timeout ends the run for all of its callers, and a signal only its own caller's wait.
    if (error.code === 'Aborted')
      return (
        abort?.signal.aborted ||
        this.#hasLeftTimeout(key) ||
        this.#callsFor(key, moment.at).some((call) => this.#mayHaveTimedOut(call))
      );
    const awaited = new Set([key]);
    for (const each of awaited)
      for (const call of this.#calls) if (call.parent === each && call.end > moment.at) awaited.add(call.recipe.key);
    return awaited.has(parent ?? '') && error.message.includes('cycle') && error.message.includes(`"${parent}"`);
  }

  /** A memoized function has no context. */
  async #run(call: Call, context: ComputeContext | undefined): Promise<unknown> {
    const witness = this.#witness;
    const { history, viewer } = witness;
    const { recipe } = call;
    const { key, dependsOn = [], parts = [] } = recipe;
    const write = history.begin(viewer, 'compute', [key], { begin: Infinity });
    const value = history.start(key, write, history.moment(viewer), recipe.fingerprint);
    value.mayRefresh = recipe.refreshAfterMs !== undefined;
    value.isExclusive = recipe.exclusive && !call.parent;
    value.mayBeGivenUp = () => this.#mayBeGivenUp(value);
    witness.say(`${key} starts`);
    this.#checkNeedToRun(call, value);
    witness.read(value, dependsOn);
    for (const part of parts) {
      if (viewer.isClosed) break;
      const id = idOf(part);
      if (id !== undefined && !part.late) context?.dependsOn([id]);
      if (id !== undefined && !value.dependsOn.includes(id)) value.dependsOn.push(id);
      if (part.source !== undefined) witness.read(value, [part.source]);
      const link = part.compute ? await this.call(part.compute, key) : part.get && witness.get(part.get);
      if (link) value.links.push(link);
      if (part.get) witness.say(`${key} gets ${link ? link.text : `no ${part.get}`}`);
      if (part.pause) await this.#pace.pause();
    }
    context?.dependsOn(value.dependsOn);
    if (recipe.setTtl !== undefined) context?.setTtl(recipe.setTtl);
    if (recipe.skipStore) context?.skipStore();
    write.begin = history.tick();
    if (context) this.#checkSignal(call, value, context.signal.aborted);
    if (recipe.fails) {
      Object.assign(write, { outcome: 'refused', end: history.tick() });
      throw new PlannedFailure(key);
    }
    const result = witness.finish(value, recipe, (context && recipe.setTtl) ?? recipe.ttlMs ?? viewer.ttlMs);
    witness.say(`${key} returns ${value.text}`);
    if (value.mayRefresh) value.made = viewer.now();
    value.isUnwanted = (context && recipe.skipStore) || (viewer.readOnly && !viewer.generation?.retirement);
    this.#pace.track(this.#awaitStore(value));
    return result;
  }

  #mayBeGivenUp({ key, started }: Value): boolean {
    if (this.#hasLeftTimeout(key)) return true;
    return this.#callsFor(key, started.at).some((call) => call.abort?.signal.aborted || this.#mayHaveTimedOut(call));
  }

  /** A callback runs only if there is no entry or it is due for a refresh, and nobody else is computing for its callers. */
  #checkNeedToRun(call: Call, value: Value) {
    const witness = this.#witness;
    const { history, viewer } = witness;
    const { needed, recipe } = call;
    const ageMs = viewer.now()[1] - (needed?.made?.[0] ?? 0);
    if (needed && ageMs < (recipe.refreshAfterMs ?? Infinity)) witness.fail(`computes, but must find ${needed.text}`);
    call.runs++;
    const rivals = history.values.filter((other) => other.key === value.key && other !== value);
    for (const other of rivals) {
      const { by, begin } = other.write;
      if (begin < Infinity || other.fingerprint !== value.fingerprint || by.generation !== viewer.generation) continue;
      const mayClaim = ({ isExclusive, write }: Value) =>
        isExclusive && !write.by.readOnly && !write.by.isClosed && !write.by.wasTroubled(0) && this.#pace.elapsedMs;
      const isShared =
        by === viewer || (rivals.length === 1 && mayClaim(value) && mayClaim(other) && !by.generation?.retirement);
      if (isShared && !other.mayBeGivenUp?.() && isStillWanted(history, other))
        witness.fail(`computes ${value.key}, which ${by.name} is computing`);
    }
  }

  /** The signal fires when a timeout passes or the last caller leaves, and the result is then discarded. */
  #checkSignal({ recipe, dueMs, abort }: Call, value: Value, hasFired: boolean) {
    const witness = this.#witness;
    const hasTimedOut = !abort?.signal.aborted && (this.#pace.elapsedMs?.() ?? 0) > dueMs;
    const isLeft = this.#callsFor(value.key, Number.MAX_VALUE).length === 0;
    if (!hasFired && recipe.refreshAfterMs === undefined && (hasTimedOut || isLeft))
      witness.fail(`the computation of ${value.key} was not told to stop`);
    if (hasFired && !this.#mayBeGivenUp(value) && !witness.viewer.isClosed)
      witness.fail(`the computation of ${value.key} was told to stop for no reason`);
    value.isDiscarded = hasFired;
  }

  /** The first call that finds an entry past its `refreshAfterMs` has it computed again. */
  async #awaitRefresh(call: Call) {
    const witness = this.#witness;
    const { history, viewer } = witness;
    const { needed, moment, recipe } = call;
    await this.#pace.later();
    await this.#pace.later();
    if (!needed?.made || moment.now[0] - needed.made[1] < (recipe.refreshAfterMs ?? 0) || call.runs > 0) return;
    if (viewer.readOnly || viewer.isClosed || recipe.exclusive) return;
    const isFirst = this.#calls.every(
      (other) =>
        other === call ||
        other.recipe.key !== recipe.key ||
        (other.end < needed.write.end && other.recipe.exclusive !== true),
    );
    const isIdle = history.values.every(({ key, write }) => key !== recipe.key || write.begin < Infinity);
    if (isFirst && isIdle && witness.needed(recipe.key, history.moment(viewer), undefined) === needed)
      witness.fail(`${needed.text} is past its refreshAfterMs, and is not computed again`);
  }

  /** Finds out by when the cache has stored a result, or decided not to. */
  async #awaitStore(value: Value) {
    const { cache, history, viewer } = this.#witness;
    const { write } = value;
    const [, finishedAtMs] = viewer.now();
    await this.#pace.later();
    // The cache reads its clock a moment after the callback has returned.
    const lateMs = Math.max(0, viewer.now()[1] - finishedAtMs);
    value.expires = [value.expires[0], value.expires[1] + lateMs];
    value.made &&= [value.made[0], value.made[1] + lateMs];
    const mayBeLost = this.#mayBeGivenUp(value) && !value.isDiscarded;
    await cache.flush().catch(() => {});
    if (mayBeLost || viewer.wasTroubled(value.started.at) || viewer.isClosed) write.outcome = 'unknown';
    else Object.assign(write, { outcome: 'acknowledged', end: history.tick() });
  }
}
