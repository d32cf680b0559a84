import fc from 'fast-check';
import {
  type Codec,
  codecs,
  type ListenEvent,
  type Reader,
  type Retain,
  type Shard,
  type Store,
  type Update,
} from 'varve';
import { expect } from 'vitest';
import { partsOf } from '../../packages/shard/src/state/state.ts';
import { type Backend, tinyTuning } from '../support/backends.ts';
import { strings } from '../support/shards.ts';
import { collect, collectFlat } from '../support/streams.ts';
import { type Step, stepsWith } from './steps.ts';

type Row = Update<string, string>;
type Range = { start?: string; end?: string } | { prefix: string };

const HOUR_MS = 3_600_000;

const key = fc.constantFrom('', 'a', 'aa', 'ab', 'b', 'ba', 'c', 'cccccccccccccccccccc', 'd', 'e');
const value = fc.constantFrom('', 'x', 'y', 'a longer value that fills most of a block');
const draft = fc.record({ key, value, offset: fc.nat(3), diff: fc.constantFrom(1, 1, -1, 2, 0) });
const drafts = fc.array(draft, { maxLength: 14 });
const range = fc.oneof(fc.record({ start: key, end: key }, { requiredKeys: [] }), fc.record({ prefix: key }));
const pick = fc.nat(50);
const by = fc.oneof({ weight: 8, arbitrary: fc.nat(6) }, fc.constant(Infinity));
const rival = fc.record({ drafts, compacts: fc.boolean() });
const step = stepsWith({ pick });

const anyStep = fc.oneof(
  step('append', 14, { drafts, span: fc.integer({ min: 1, max: 4 }) }),
  step('appendNext', 4, { calls: fc.array(drafts, { minLength: 1, maxLength: 3 }) }),
  step('appendAll', 4, { drafts, others: drafts, span: fc.integer({ min: 1, max: 3 }), asBatch: fc.boolean() }),
  step('appendAllNext', 2, { drafts, others: drafts, asBatch: fc.boolean() }),
  step('replace', 6, { drafts, range: fc.option(range), rivals: fc.array(rival, { maxLength: 3 }) }),
  step('truncate', 2, { drafts, early: fc.nat(2), span: fc.integer({ min: 1, max: 3 }) }),
  step('readLatest', 3, { range, key, limit: fc.nat(8), readOnly: fc.boolean() }),
  step('timeAt', 2, { at: pick }),
  step('retractAll', 2, {}),
  step('staleAppend', 1, { drafts }),
  step('fuse', 3, { batches: fc.array(drafts, { maxLength: 3 }), conflict: fc.boolean() }),
  step('discard', 1, { drafts, finished: fc.boolean() }),
  step('openReader', 3, {}),
  step('closeReader', 1, {}),
  step('downgrade', 4, { by }),
  step('read', 6, { at: pick, range, key, pieces: fc.integer({ min: 1, max: 4 }) }),
  step('replay', 3, { at: pick, range }),
  step('startListening', 2, { at: pick }),
  step('hear', 4, {}),
  step('hold', 2, { by, action: fc.constantFrom('move', 'wrongToken', 'release') }),
  step('compact', 4, {}),
  step('gc', 1, {}),
  step('reopen', 1, {}),
  step('finalizeAndDrop', 1, { sure: fc.nat(3) }),
);

/** The plain sum that a shard must agree with. */
function consolidated(updates: Row[]): Row[] {
  const sums = new Map<string, Row>();
  for (const update of updates) {
    const id = JSON.stringify([update.key, update.value, update.ts]);
    sums.set(id, { ...update, diff: (sums.get(id)?.diff ?? 0) + update.diff });
  }
  const order = (a: string, b: string) => (a < b ? -1 : Number(a > b));
  return [...sums.values()]
    .filter(({ diff }) => diff !== 0)
    .sort((a, b) => a.ts - b.ts || order(a.key, b.key) || order(a.value, b.value));
}

function within(updates: Row[], range: Range): Row[] {
  if ('prefix' in range) return updates.filter(({ key }) => key.startsWith(range.prefix));
  return updates.filter(({ key }) => key >= (range.start ?? '') && (range.end === undefined || key < range.end));
}

interface OpenReader {
  reader: Reader<string, string>;
  client: number;
  since: number;
  /** What its lease says, which an unfinished listen keeps back. */
  held: number;
  listener?: { events: AsyncIterator<ListenEvent<string, string>>; upper: number };
}

class Scenario {
  updates: Row[] = [];
  upper = 0;
  since = 0;
  readers: OpenReader[] = [];
  hold: { since: number; token: string } | undefined;
  /** A second shard, which only `appendAll` adds to. */
  twin = { updates: [] as Row[], upper: 0 };
  clients: { store: Store; shard: Shard<string, string>; twin: Shard<string, string> }[] = [];
  errors: unknown[] = [];
  moments: { atMs: number; upper: number }[] = [];

  constructor(
    readonly backend: Backend,
    readonly name: string,
    readonly retain: Retain,
    readonly maintenance: boolean,
    /** Longer than any run, if it is set. */
    readonly retainMs: number | undefined,
  ) {}

  async connect(index: number) {
    const onError = (error: unknown) => this.errors.push(error);
    const store = await this.backend.open({ tuning: tinyTuning, maintenance: this.maintenance, onError });
    const shard = await store.openShard(this.name, { ...strings, retain: this.retain, retainMs: this.retainMs });
    const twin = await store.openShard(`${this.name}-twin`, {
      key: codecs.string,
      value: codecs.json as Codec<string>,
    });
    this.clients[index] = { store, shard, twin };
  }

  at(asOf: number): Row[] {
    return consolidated(this.updates.filter(({ ts }) => ts <= asOf).map((update) => ({ ...update, ts: asOf })));
  }

  between(from: number, until: number): Row[] {
    return consolidated(this.updates.filter(({ ts }) => ts >= from && ts < until));
  }

  moveSince() {
    if (this.retainMs !== undefined) return;
    const holds = [...this.readers.map(({ held }) => held), ...(this.hold ? [this.hold.since] : [])];
    if (holds.length === 0 && this.retain === 'holds') return;
    this.since = Math.max(this.since, Math.min(...holds, this.upper - 1 - (this.retain === 'holds' ? 0 : this.retain)));
  }

  timed(drafts: Step[], span: number, from = this.upper): Row[] {
    return drafts.map(({ key, value, offset, diff }) => ({ key, value, diff, ts: from + (offset % span) }));
  }

  appended(updates: Row[], span: number) {
    this.updates.push(...updates);
    this.upper += span;
    this.moveSince();
  }

  async append(shard: Shard<string, string>, updates: Row[], span: number) {
    const result = await shard.compareAndAppend(updates, { expectedUpper: this.upper, newUpper: this.upper + span });
    expect(result).toEqual({ ok: true });
    this.appended(updates, span);
  }

  async run(step: Step) {
    this.moments.push({ atMs: Date.now(), upper: this.upper });
    const client = step.pick % this.clients.length;
    const { shard, store } = this.clients[client];
    const open = this.readers[step.pick % this.readers.length];
    const asOf = open && open.since < this.upper ? open.since + (step.at % (this.upper - open.since)) : undefined;
    switch (step.type) {
      case 'append':
        return this.append(shard, this.timed(step.drafts, step.span), step.span);
      case 'appendNext':
        return this.appendNext(shard, step.calls);
      case 'appendAll':
        return this.appendAll(this.clients[client], step);
      case 'appendAllNext':
        return this.appendAllNext(this.clients[client], step);
      case 'replace':
        return this.replace(client, step);
      case 'truncate':
        return this.truncate(shard, step);
      case 'readLatest':
        return this.readLatest(step.readOnly ? undefined : open, step);
      case 'timeAt':
        return this.timeAt(shard, step);
      case 'retractAll':
        return this.append(
          shard,
          this.at(this.upper).map((update) => ({ ...update, diff: -update.diff })),
          1,
        );
      case 'staleAppend': {
        const expectedUpper = this.upper + (this.upper > 0 && step.pick % 3 ? -1 : 1);
        const result = await shard.compareAndAppend(this.timed(step.drafts, 1, expectedUpper), {
          expectedUpper,
          newUpper: expectedUpper + 1,
        });
        return expect(result).toEqual({ ok: false, upper: this.upper });
      }
      case 'fuse':
        return this.fuse(shard, step);
      case 'discard': {
        const builder = shard.batch();
        await builder.add(this.timed(step.drafts, 1));
        return step.finished ? this.clients[0].shard.discardBatches([await builder.finish()]) : builder.discard();
      }
      case 'openReader':
        this.readers.push({ reader: await shard.reader(), client, since: this.since, held: this.since });
        return;
      case 'closeReader':
        return open && this.closeReader(open);
      case 'downgrade':
        if (!open) return;
        open.since += step.by;
        open.held = Math.min(open.since, (open.listener?.upper ?? Infinity) - 1);
        await open.reader.downgradeSince(open.since);
        return this.moveSince();
      case 'read':
        return asOf !== undefined && this.read(open, asOf, step);
      case 'replay':
        return asOf !== undefined && this.replay(open, asOf, step.range);
      case 'startListening':
        if (asOf === undefined || asOf + 1 === this.upper || open.listener) return;
        open.listener = { events: open.reader.listen(asOf), upper: asOf + 1 };
        return this.hear(open);
      case 'hear':
        return open && this.hear(open);
      case 'hold':
        return this.changeHold(shard, step);
      case 'compact':
        return this.compact(shard);
      case 'gc':
        return shard.gc();
      case 'reopen':
        for (const each of this.readers.filter((reader) => reader.client === client)) await this.closeReader(each);
        await store.close();
        return this.connect(client);
      default:
        return step.sure === 0 && this.finalizeAndDrop(shard, store);
    }
  }

  async appendNext(shard: Shard<string, string>, calls: Step[][]) {
    const results = calls.map((drafts) => shard.append(drafts.map(({ key, value, diff }) => ({ key, value, diff }))));
    expect(await Promise.all(results)).toEqual(calls.map(() => ({ ts: this.upper })));
    this.appended(this.timed(calls.flat(), 1), 1);
  }

  async appendAll({ store, shard, twin }: Scenario['clients'][number], { drafts, others, span, asBatch }: Step) {
    const [updates, twinUpdates] = [this.timed(drafts, span), this.timed(others, span)];
    const builder = shard.batch();
    await builder.add(asBatch ? updates : []);
    const own = { shard, batches: [await builder.finish()], updates: asBatch ? [] : updates };
    const bounds = { expectedUpper: this.upper, newUpper: this.upper + span };
    const attempt = () => store.appendAll([{ shard: twin, updates: twinUpdates }, own], bounds);
    if (this.twin.upper < this.upper) {
      expect(await attempt()).toEqual({ ok: false, uppers: [this.twin.upper, this.upper] });
      await twin.compareAndAppend([], { expectedUpper: this.twin.upper, newUpper: this.upper });
    }
    expect(await attempt()).toEqual({ ok: true });
    this.appended(updates, span);
    this.twin = { updates: [...this.twin.updates, ...twinUpdates], upper: this.upper };
  }

  async appendAllNext({ store, shard, twin }: Scenario['clients'][number], { drafts, others, asBatch }: Step) {
    const untimed = (list: Step[]) => list.map(({ key, value, diff }) => ({ key, value, diff }));
    const builder = shard.batch();
    await builder.add(asBatch ? this.timed(drafts, 1, 0) : []);
    const own = { shard, batches: [await builder.finish()], updates: asBatch ? [] : untimed(drafts) };
    expect(await store.appendAll([{ shard: twin, updates: untimed(others) }, own])).toEqual({ ts: this.upper });
    this.twin = { updates: [...this.twin.updates, ...this.timed(others, 1)], upper: this.upper + 1 };
    this.appended(this.timed(drafts, 1), 1);
  }

  async fuse(shard: Shard<string, string>, { batches, conflict }: Step) {
    const span = conflict ? 1 : 3;
    const handles = await Promise.all(
      batches.map(async (drafts: Step[], index: number) => {
        const builder = this.clients[index % this.clients.length].shard.batch();
        for (const update of this.timed(drafts, span)) await builder.add([update]);
        return builder.finish();
      }),
    );
    const bounds = () => ({ expectedUpper: this.upper, newUpper: this.upper + span });
    if (conflict) {
      const stale = bounds();
      await this.append(this.clients[0].shard, [], 1);
      expect(await shard.appendBatches(handles, stale)).toEqual({ ok: false, upper: this.upper });
    }
    expect(await shard.appendBatches(handles, conflict ? { ...bounds(), ts: this.upper } : bounds())).toEqual({
      ok: true,
    });
    this.appended(this.timed(batches.flat(), span), span);
  }

  /** The rivals append through the other client, so the replacement begins on an old state and loses its first race. */
  async replace(client: number, { drafts, range, rivals }: Step) {
    const other = this.clients[1 - client].shard;
    for (const { drafts, compacts } of rivals) {
      await this.append(other, this.timed(drafts, 2), 2);
      if (compacts) await other.compact();
    }
    const rows = within(this.timed(drafts, 1), range ?? {});
    const result = await this.clients[client].shard.replace(rows, { range: range ?? undefined });
    const ts = this.upper;
    const stored = within(this.at(ts), range ?? {}).map((update) => ({ ...update, diff: -update.diff }));
    const difference = consolidated([...rows.map((row) => ({ ...row, ts })), ...stored]);
    const sum = (sign: number) => difference.reduce((total, { diff }) => total + Math.max(0, sign * diff), 0);
    expect(result).toEqual({ ts, added: sum(1), retracted: sum(-1) });
    this.appended(difference, 1);
  }

  async truncate(shard: Shard<string, string>, { drafts, early, span }: Step) {
    const updates = this.timed(drafts, 4, Math.max(0, this.upper - early));
    const builder = shard.batch();
    await builder.add(updates);
    const [expectedUpper, newUpper] = [this.upper, this.upper + span];
    const result = await shard.appendBatches([await builder.finish()], { expectedUpper, newUpper, truncate: true });
    expect(result).toEqual({ ok: true });
    this.appended(
      updates.filter(({ ts }) => ts >= expectedUpper && ts < newUpper),
      span,
    );
  }

  async readLatest(open: OpenReader | undefined, { range, key, limit }: Step) {
    const store = open ? undefined : await this.backend.open({ tuning: tinyTuning, readOnly: true });
    const reader = open?.reader ?? (await (await (store as Store).openShard(this.name, strings)).reader());
    const all = this.at(this.upper - 1);
    expect(await collectFlat(reader.snapshot('latest', { range }))).toEqual(within(all, range));
    expect(await collectFlat(reader.snapshot('latest', { range, limit }))).toEqual(within(all, range).slice(0, limit));
    expect(await reader.get(key, 'latest')).toEqual(all.filter((update) => update.key === key));
    const events = await collect(reader.subscribe('latest', { until: this.upper }));
    expect([events.flatMap(({ updates }) => updates), events.at(-1)?.upper]).toEqual([all, this.upper]);
    await store?.close();
  }

  /** By the moment at which a step began, nothing of that step had been committed. */
  async timeAt(shard: Shard<string, string>, { at }: Step) {
    const { atMs, upper } = this.moments[at % this.moments.length];
    const ts = await shard.timeAt(atMs).catch((error) => void expect(error.code).toBe('SinceAdvanced'));
    expect(ts ?? -1).toBeLessThan(upper);
    if (this.upper > 0) expect(await shard.timeAt(Date.now() + HOUR_MS)).toBe(this.upper - 1);
  }

  async closeReader(open: OpenReader) {
    await open.reader.close();
    this.readers = this.readers.filter((each) => each !== open);
    this.moveSince();
  }

  async read({ reader, since }: OpenReader, asOf: number, { range, key, pieces }: Step) {
    const all = this.at(asOf);
    expect(await collectFlat(reader.snapshot(asOf, { range }))).toEqual(within(all, range));
    expect(await reader.get(key, asOf)).toEqual(all.filter((update) => update.key === key));
    const sums = consolidated(within(all, range).map((update) => ({ ...update, value: '' })));
    expect(await collectFlat(reader.keys(asOf, { range }))).toEqual(sums.map(({ key, diff }) => ({ key, diff })));
    const slices = await reader.split(asOf, pieces);
    expect(slices).toHaveLength(pieces);
    expect((await Promise.all(slices.map((range) => collectFlat(reader.snapshot(asOf, { range }))))).flat()).toEqual(
      all,
    );
    if (since > 0) await expect(reader.get(key, since - 1)).rejects.toMatchObject({ code: 'SinceAdvanced' });
  }

  async replay({ reader }: OpenReader, asOf: number, range: Range) {
    const later = within(this.between(asOf + 1, this.upper), range);
    const heard = await collect(reader.listen(asOf, { range, until: this.upper }));
    expect(heard.flatMap(({ updates }) => updates)).toEqual(later);
    const events = await collect(reader.subscribe(asOf, { range, until: this.upper }));
    expect(events.flatMap(({ updates }) => updates)).toEqual([...within(this.at(asOf), range), ...later]);
    expect(events.at(-1)?.upper).toBe(this.upper);
  }

  async hear({ listener, client }: OpenReader) {
    if (!listener || listener.upper >= this.upper) return;
    await this.clients[client].shard.stats();
    const { value: event } = await listener.events.next();
    expect(event.upper).toBeGreaterThan(listener.upper);
    expect(event.updates).toEqual(this.between(listener.upper, event.upper));
    listener.upper = event.upper;
  }

  async changeHold(shard: Shard<string, string>, { action, by }: Step) {
    const handle = await shard.hold('critical');
    this.hold ??= { since: this.since, token: '' };
    const { since, token } = this.hold;
    expect({ since: handle.since, token: handle.token }).toEqual(this.hold);
    if (action === 'wrongToken') {
      expect(await handle.compareAndDowngrade({ expectedToken: '?', since: since + by })).toEqual({ ok: false, token });
    } else if (action === 'move') {
      this.hold = { since: since + by, token: `${token}+` };
      expect(
        await handle.compareAndDowngrade({ expectedToken: token, newToken: this.hold.token, since: since + by }),
      ).toEqual({ ok: true });
    } else {
      expect(await handle.release({ expectedToken: token })).toEqual({ ok: true });
      this.hold = undefined;
    }
    this.moveSince();
  }

  async compact(shard: Shard<string, string>) {
    const { after, since } = await shard.compact();
    expect(since).toBe(this.since);
    expect(after.batches).toBeLessThanOrEqual(1);
    expect(after.updates).toBe(this.at(this.since).length + this.between(this.since + 1, this.upper).length);
    expect((await shard.compact()).partsWritten).toBe(0);
  }

  async finalizeAndDrop(shard: Shard<string, string>, store: Store) {
    const holds = [...this.readers.map(({ held }) => held), this.hold?.since ?? Infinity];
    if (holds.some(Number.isFinite)) await expect(shard.finalize()).rejects.toMatchObject({ code: 'Held' });
    else {
      await shard.finalize();
      expect(await shard.stats()).toMatchObject({ upper: Infinity, since: Infinity, bytes: 0 });
    }
    expect(await store.drop(this.name)).toBe(true);
    await store.drop(`${this.name}-twin`);
    const old = [...this.clients];
    Object.assign(this, {
      updates: [],
      upper: 0,
      since: 0,
      readers: [],
      hold: undefined,
      moments: [],
      twin: { updates: [], upper: 0 },
    });
    for (const index of old.keys()) await this.connect(index);
    for (const client of old) {
      await expect(client.shard.compareAndAppend([], { expectedUpper: 0, newUpper: 1 })).rejects.toMatchObject({
        code: 'ShardDropped',
      });
      await client.store.close();
    }
  }

  /** The data is still right, and once everybody has left, the blob store holds just what the state links. */
  async finish() {
    const { shard, twin } = this.clients[0];
    const events = await collect((await twin.reader()).subscribe(0, { until: this.twin.upper }));
    expect(consolidated(events.flatMap(({ updates }) => updates))).toEqual(consolidated(this.twin.updates));
    expect(await shard.stats()).toMatchObject({ upper: this.upper, since: this.since });
    const reader = await shard.reader();
    if (this.upper > 0) await this.replay({ reader, client: 0, since: 0, held: 0 }, this.since, {});
    await Promise.all(this.clients.map(({ store }) => store.close()));
    const store = await this.backend.open({ maintenance: false });
    const opened = await store.openUntyped(this.name);
    await opened.gc();
    const linked = partsOf(opened.machine.state.batches).flatMap(({ blob }) => blob ?? []);
    expect((await opened.folder.list()).map(({ name }) => name).sort()).toEqual([...linked, 'shard.json'].sort());
    expect(this.errors).toEqual([]);
    await store.close();
  }
}

/** Random operations by two clients on one shard, against a plain sum. */
export async function checkShardModel(backend: Backend, numRuns: number) {
  let count = 0;
  const retain = fc.constantFrom<Retain>('holds', 0, 2);
  const retainMs = fc.constantFrom(undefined, undefined, undefined, HOUR_MS);
  const steps = fc.array(anyStep, { minLength: 10, maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(
    retain,
    fc.boolean(),
    retainMs,
    steps,
    async (retain, maintenance, retainMs, steps) => {
      const scenario = new Scenario(backend, `shard-${count++}`, retain, maintenance, retainMs);
      try {
        for (const index of [0, 1]) await scenario.connect(index);
        for (const step of steps) await scenario.run(step);
        await scenario.finish();
      } finally {
        await Promise.allSettled(scenario.clients.map(({ store }) => store.close()));
      }
    },
  );
  await fc
    .assert(property, { numRuns, seed: Number(process.env.VARVE_SEED ?? 1), includeErrorInReport: true })
    .finally(backend.dispose);
}
