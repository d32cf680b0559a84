import fc from 'fast-check';
import { carryOver, postInvalidation } from './cache-deploys.ts';
import { Plans } from './cache-dice.ts';
import { CLOCK_SLACK_MS, Fleet, type Member, type Role } from './cache-fleet.ts';
import { ANY_TIME, History } from './cache-history.ts';
import { KEYS, type Plan, type Step } from './cache-plans.ts';
import type { Stage } from './cache-stage.ts';

/** The processes that a step's `on` chooses between. */
const ROLES: Role[] = [
  { name: 'A', label: 'blue' },
  { name: 'B', label: 'blue' },
  { name: 'reader', label: 'blue', readOnly: true },
  { name: 'G', label: 'green' },
];

/** Longer than a handle that gets no hint takes to notice a commit. */
const CATCH_UP_MS = 2200;

let runs = 0;

/** One run of a plan. */
class Run {
  readonly history: History;
  #problem: string | undefined;
  readonly #plan: Plan;
  readonly #stage: Stage;
  readonly #fleet: Fleet;
  readonly #members: Member[] = [];
  readonly #unfinished = new Set<Promise<unknown>>();
  /** Each lets one computation go on. Undefined while computations do not pause. */
  #paused: (() => void)[] | undefined = [];

  constructor(plan: Plan, stage: Stage) {
    this.#plan = plan;
    this.#stage = stage;
    const database = () => (stage.isVirtual ? stage.host.nowMs() : ANY_TIME[1]);
    const anywhere = () => database() + this.#fleet.aheadMs + CLOCK_SLACK_MS;
    this.history = new History({ database, anywhere }, (problem) => this.#fail(problem));
    this.history.isForgetful = plan.shortLog === true || plan.tinyParts === true;
    this.#fleet = new Fleet(`cache-${runs++}`, plan, stage, this.history, {
      pause: async () => this.#paused && new Promise<void>((resume) => this.#paused?.push(resume)),
      later: () => new Promise((resolve) => stage.host.setTimer(0, resolve, { keepAlive: true })),
      elapsedMs: stage.isVirtual ? stage.host.elapsedMs : undefined,
      track: (work) => this.#track(work),
    });
  }

  /** Resolves to the first thing that was wrong, if any. */
  async play(): Promise<string | undefined> {
    try {
      for (const on of new Set(this.#plan.steps.map(({ on = 0 }) => on).sort()))
        this.#members[on] = await this.#open({ ...ROLES[on], skewMs: on === 1 ? this.#plan.skewMs : 0 });
      for (const step of this.#plan.steps) {
        if (this.#problem) break;
        await this.#take(step, this.#members[step.on ?? 0]);
        if (step.haste === undefined) await this.#stage.wait(2);
        else for (let left = step.haste; left > 0; left--) await undefined;
      }
      await this.#settle();
      if (!this.#problem) await this.#probe();
    } catch (error) {
      this.#fail((error as Error).stack ?? `${error}`);
    }
    // In virtual time nothing is left running.
    if (!this.#stage.isVirtual) await Promise.all([...this.#fleet.members].map((member) => this.#fleet.close(member)));
    return this.#problem;
  }

  #take(step: Step, member: Member): Promise<void> | void {
    const { witness, line } = member;
    const [stage, fleet] = [this.#stage, this.#fleet];
    if (step.do === 'compute') return this.#track(member.computations.call(step.recipe));
    if (step.do === 'set') return this.#track(witness.set(step.puts));
    if (step.do === 'update') return this.#track(witness.update(step.put));
    if (step.do === 'delete' || step.do === 'clear') return this.#track(witness[step.do](step.key));
    if (step.do === 'invalidate') return this.#track(witness.invalidate(step.ids, step.allGenerations));
    if (step.do === 'reconcile') return this.#track(witness.reconcile(step.ids));
    if (step.do === 'post') return this.#post(member, step.ids);
    if (step.do === 'carry') return this.#track(carryOver(witness, step.keys, () => fleet.before(member)));
    if (step.do === 'sync') return this.#track(witness.sync());
    if (step.do === 'look')
      return void [witness.look(), KEYS.map((key) => step.fingerprint && witness.get(key, step.fingerprint))];
    witness.say(
      Object.values({ ...step, on: undefined, haste: undefined })
        .join(' ')
        .trim(),
    );
    if (step.do === 'resume') return this.#paused?.splice(step.n % this.#paused.length, 1)[0]?.();
    if (step.do === 'trouble') return line.suffer(step.trouble);
    if (step.do === 'pass' || step.do === 'heal') return line[step.do]();
    if (step.do === 'wait') return stage.wait(step.n);
    if (step.do === 'settle') return this.#settle();
    if (step.do === 'jump') return this.#jump(member, step.n);
    if (step.do === 'abort') return member.computations.abort(step.n);
    line.heal();
    if (step.do === 'retire') return stage.until(fleet.retire(member, step.labels));
    if (step.do === 'drop') return stage.until(fleet.drop(member));
    if (step.do === 'compact') return stage.until(fleet.upkeep(witness, 'compact()', () => witness.cache.compact()));
    if (step.do === 'churn') return stage.until(this.#churn(member));
    return step.do === 'reopen' ? this.#reopen(member, step) : undefined;
  }

  async #reopen(member: Member, { on = 0, skewMs, order }: Step & { do: 'reopen' }) {
    await this.#stage.until(this.#fleet.close(member));
    this.#members[on] = await this.#open({ ...ROLES[on], skewMs, order });
  }

  #post({ witness }: Member, ids: string[]) {
    const { post } = this.#stage;
    const { cache, viewer } = witness;
    if (viewer.generation?.drop || viewer.readOnly) return;
    this.#track(
      post ? postInvalidation(this.history, viewer, ids, () => post(cache, ids)) : witness.invalidate(ids, true),
    );
  }

  /** Makes enough commits to push the earlier ones out of a short log. */
  async #churn({ witness }: Member) {
    for (let count = 0; count < 5; count++) await witness.invalidate(['unused']);
  }

  #jump(member: Member, jumpMs: number) {
    member.jumpMs ||= jumpMs;
    this.#fleet.aheadMs = Math.max(this.#fleet.aheadMs, jumpMs);
  }

  async #open(role: Role): Promise<Member> {
    const opened = this.#fleet.open(role);
    await this.#stage.until(opened);
    return opened;
  }

  /** Ends all trouble, waits for every call, and checks that all handles then agree with the history and each other. */
  async #settle() {
    const [stage, members] = [this.#stage, [...this.#fleet.members]];
    const paused = this.#paused ?? [];
    this.#paused = undefined;
    for (const { line } of members) line.heal();
    for (const resume of paused) resume();
    while (this.#unfinished.size > 0) await stage.until(Promise.all(this.#unfinished));
    this.#paused = [];
    this.history.endUnknownWrites();
    if (stage.isVirtual && this.#plan.steps.length % 4 === 0) {
      // Without a sync, the others' commits still arrive.
      const begin = this.history.tick();
      await stage.wait(CATCH_UP_MS);
      for (const { witness } of members) if (!witness.viewer.wasTroubled(0)) witness.viewer.syncedAt = begin;
      for (const { witness } of members) witness.look();
    }
    await this.#syncAll();
  }

  #syncAll(): Promise<void> {
    return this.#stage.until(Promise.all([...this.#fleet.members].map(({ witness }) => witness.sync())));
  }

  /** Checks what is stored through new handles, and then that invalidations still reach all that they should. */
  async #probe() {
    const fleet = this.#fleet;
    for (const generation of fleet.generations) {
      const { label } = generation;
      if (![...this.history.writes, ...this.history.carries].some(({ by }) => by.generation === generation)) continue;
      const fresh = await this.#open({ name: `new ${label}`, label });
      this.#compare(fresh);
      for (const id of this.#plan.probes ?? []) await this.#stage.until(fresh.witness.invalidate([id]));
    }
    await this.#syncAll();
  }

  /** Compares a new handle with the others of its generation, where no entry can have died in between. */
  #compare({ witness }: Member) {
    const keys = witness.look();
    if (this.history.values.some(({ flaw, expires }) => flaw === 'undecodable' || expires[0] < Infinity)) return;
    const stored = witness.cache.getMany(KEYS) as (string | undefined)[];
    const bytes = stored.join('').length;
    if (bytes > (this.#plan.maxBytes ?? Infinity)) witness.fail(`${bytes} bytes are stored, which is above maxBytes`);
    for (const { witness: other, watched } of this.#fleet.members) {
      if (other.viewer.generation !== witness.viewer.generation) continue;
      // A refresh may have begun in the background.
      if (this.history.writes.some(({ end }) => end > other.viewer.syncedAt)) continue;
      // A handle goes on hiding what a post reached through a link that was overwritten at the same time.
      if (this.history.writes.some(({ isPosted }) => isPosted)) continue;
      const shown = other.cache.getMany(KEYS);
      if (`${shown}` !== `${stored}`) other.fail(`shows ${shown}, but ${stored} is stored`);
      // What an invalidation of all generations hides is removed, and so told of, only a moment later.
      if (this.history.writes.some(({ reachesAllGenerations }) => reachesAllGenerations)) continue;
      if (`${KEYS.filter((key) => watched.has(key))}` !== `${keys}`)
        other.fail(`watch has told of ${[...watched]}, but ${keys} is stored`);
    }
  }

  #track(work: Promise<unknown>) {
    const done: Promise<unknown> = work
      .catch((error) => this.#fail(error.stack))
      .then(() => this.#unfinished.delete(done));
    this.#unfinished.add(done);
  }

  #fail(problem: string) {
    if (!this.#problem) this.history.lines?.push(`WRONG: ${problem}`);
    this.#problem ??= problem;
  }
}

/** Runs a plan, and throws an account of the run if the cache did anything wrong. */
export async function checkCachePlan(plan: Plan, stage: Stage) {
  const run = new Run(plan, stage);
  const lines: string[] = [];
  run.history.lines = lines;
  const problem = await run.play();
  const account = lines.slice(0, lines.indexOf(`WRONG: ${problem}`)).join('\n');
  if (problem) throw new Error(`${problem}\n\nThe plan: ${JSON.stringify(plan)}\n\n${account}`);
}

/** Runs random plans, and shrinks the first that fails. VARVE_WITHOUT lists features to leave out of them. */
export async function checkCacheModel(newStage: () => Stage, numRuns: number) {
  const plans = new Plans(process.env.VARVE_WITHOUT?.split(',') ?? []);
  const property = fc.asyncProperty(plans, (plan) => checkCachePlan(plan, newStage()));
  await fc.assert(property, { numRuns, seed: Number(process.env.VARVE_SEED ?? 1), includeErrorInReport: true });
}
