import { openCache, type Store, type VarveError } from 'varve';
import { tinyTuning } from '../support/backends.ts';
import { flawedCodec } from './cache-codec.ts';
import { Computations, type Pace } from './cache-computations.ts';
import { ANY_TIME, type Generation, type History, type Range, type Span, type Viewer } from './cache-history.ts';
import type { Plan } from './cache-plans.ts';
import { Line, type Stage } from './cache-stage.ts';
import { Witness } from './cache-witness.ts';

export interface Role {
  readonly name: string;
  readonly label: string;
  readonly readOnly?: boolean;
  readonly order?: number | undefined;
  /** How far its clock is off when it starts. */
  readonly skewMs?: number | undefined;
}

/** One process with one open cache. */
export interface Member {
  readonly role: Role;
  readonly store: Store;
  readonly line: Line;
  readonly witness: Witness;
  readonly computations: Computations;
  /** What `watch` has made of the keys. */
  readonly watched: Set<string>;
  /** How far its clock has jumped since it started. */
  jumpMs: number;
}

/** A process learns the database's time from replies, which are under way for a while. */
export const CLOCK_SLACK_MS = 20;
const LONG_LOG = { busyLogEntries: 1000, quietLogEntries: 1000 };
const SHORT_LOG = { checkpointEntries: 2, busyLogEntries: 2, quietLogEntries: 1 };

/** The processes of one run, and the generations that they have opened and retired. Its calls must not overlap. */
export class Fleet {
  readonly members = new Set<Member>();
  /** The live generations, oldest first. */
  generations: Generation[] = [];
  /** The furthest that a process's clock has jumped ahead. */
  aheadMs = 0;
  readonly #everOpened: Generation[] = [];
  readonly name: string;
  readonly #plan: Plan;
  readonly #stage: Stage;
  readonly #history: History;
  readonly #pace: Pace;

  constructor(name: string, plan: Plan, stage: Stage, history: History, pace: Pace) {
    this.name = name;
    this.#plan = plan;
    this.#stage = stage;
    this.#history = history;
    this.#pace = pace;
  }

  async open(role: Role): Promise<Member> {
    const [plan, stage, history] = [this.#plan, this.#stage, this.#history];
    const { name, label, order, readOnly = false, skewMs = 0 } = role;
    const isNew = !this.generations.some((each) => each.label === label);
    if (isNew && readOnly) await this.close(await this.open({ name: 'founder', label }));
    else if (isNew) this.#register(label);
    const line = new Line(stage.host, () => history.tick(), plan.latencyMs);
    const clock = { jumpMs: 0 };
    const nowMs = () => stage.host.nowMs() + skewMs + clock.jumpMs;
    // A cache corrects a wrong clock by the database's, except for a jump ahead after it was opened.
    const now = (): Range => {
      const slackMs = skewMs === 0 && clock.jumpMs === 0 ? 0 : CLOCK_SLACK_MS;
      const rightMs = stage.host.nowMs();
      return [rightMs + Math.min(0, clock.jumpMs) - slackMs, rightMs + Math.max(0, clock.jumpMs) + slackMs];
    };
    const generation = this.generations.find((each) => each.label === label) as Generation;
    if (!readOnly) this.#raise(generation, order);
    const viewer: Viewer = {
      name,
      generation,
      ttlMs: plan.ttlMs,
      readOnly,
      syncedAt: history.tick(),
      isClosed: false,
      now: stage.isVirtual ? now : () => ANY_TIME,
      wasTroubled: (since) => line.wasTroubled(since),
    };
    const store = await stage.open({
      readOnly,
      maintenance: plan.tinyParts === true,
      tuning: { ...(plan.tinyParts && tinyTuning), ...(plan.shortLog ? SHORT_LOG : LONG_LOG) },
      onError: (error) => this.#heard(witness, error),
    });
    Object.assign(store.backends, { host: { ...stage.host, nowMs }, consensus: line.around(store.backends.consensus) });
    const codec = JSON.stringify(plan).includes('undecodable') ? flawedCodec : undefined;
    const cache = await openCache(store, {
      name: this.name,
      generation: label,
      order,
      codec,
      maxBytes: plan.maxBytes,
      ttlMs: plan.ttlMs,
    });
    const witness = new Witness(cache, viewer, history);
    witness.say(`opens ${label}`);
    const watched = new Set(cache.keys());
    cache.watch(({ type, key }) => (type === 'set' ? watched.add(key) : watched.delete(key)));
    const computations = new Computations(witness, this.#pace);
    const member = Object.assign(clock, { role, store, line, witness, computations, watched });
    this.members.add(member);
    return member;
  }

  async close(member: Member) {
    member.witness.say('closes');
    member.witness.viewer.isClosed = true;
    this.members.delete(member);
    member.line.heal();
    await member.store.close().catch((error) => this.#heard(member.witness, error));
  }

  /** The live generation before the member's own. */
  before({ witness }: Member): Generation | undefined {
    return this.generations[this.generations.indexOf(witness.viewer.generation as Generation) - 1];
  }

  /** Retires the generations with these labels, or else those before the member's own. */
  async retire({ witness }: Member, labels: string[] | undefined) {
    const { cache, viewer } = witness;
    const position = this.generations.indexOf(viewer.generation as Generation);
    const others = labels?.filter((label) => label !== cache.generation);
    const mayRetire = position >= 0 && !viewer.readOnly;
    const chosen = this.generations.filter(({ label }, at) => mayRetire && (others?.includes(label) ?? at < position));
    await this.upkeep(witness, `retires ${others ?? 'the previous generations'}`, async (span) => {
      for (const generation of chosen) generation.retirement = span;
      this.generations = this.generations.filter((generation) => !chosen.includes(generation));
      const retired = await (others ? cache.retire(others) : cache.retirePrevious());
      if (!mayRetire) witness.fail('a handle that cannot write retired others');
      if (`${retired}` !== `${chosen.map(({ label }) => label)}`) witness.fail(`the call resolved to ${retired}`);
      const [listed, live] = [await cache.generations(), this.generations].map((list) =>
        list.map(({ label, order }) => `${label} ${order}`),
      );
      if (`${listed}` !== `${live}`) witness.fail(`generations() lists ${listed}, not ${live}`);
    });
  }

  async drop({ witness, store }: Member) {
    if (witness.viewer.readOnly) return;
    await this.upkeep(witness, 'drops the cache', async (span) => {
      for (const generation of this.#everOpened.splice(0)) generation.drop = span;
      this.generations = [];
      await store.drop(this.name);
    });
  }

  /** Makes a call that changes the log without changing entries. */
  async upkeep(witness: Witness, name: string, call: (span: Span) => Promise<unknown>) {
    const span = { begin: this.#history.tick(), end: Infinity };
    this.#history.upkeep.push(span);
    witness.say(name);
    await call(span).catch((error) => witness.explain(error, span.begin));
    span.end = this.#history.tick();
  }

  #raise(generation: Generation, order: number | undefined) {
    if (order !== undefined && order > (generation.order ?? -1)) {
      generation.order = order;
      this.#noteCommit();
    }
    const opened = this.#everOpened;
    this.generations.sort((a, b) => (a.order ?? -1) - (b.order ?? -1) || opened.indexOf(a) - opened.indexOf(b));
  }

  #noteCommit() {
    if (this.#history.isForgetful)
      this.#history.upkeep.push({ begin: this.#history.tick(), end: this.#history.tick() });
  }

  #register(label: string) {
    const generation = { label, maxBytes: this.#plan.maxBytes ?? Infinity };
    this.generations.push(generation);
    this.#everOpened.push(generation);
    this.#noteCommit();
  }

  /** An error that no call was waiting for. */
  #heard(witness: Witness, error: VarveError) {
    witness.say(`hears of ${error.code}`);
    const { values } = this.#history;
    if (error.code === 'CodecFailed' && values.some(({ flaw }) => flaw)) return;
    if (!['CallbackFailed', 'Aborted'].includes(error.code) || !JSON.stringify(this.#plan).includes('refreshAfterMs'))
      witness.explain(error, 0, values);
  }
}
