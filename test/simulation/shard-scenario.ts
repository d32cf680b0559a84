import { type ErrorCode, hasCode } from '@varve/base';
import { MemoryConsensus } from '@varve/consensus';
import { type BatchBuilder, codecs, type Reader, type Shard, type Store } from 'varve';
import { MemoryBlobStore } from '../../packages/shard/src/blob/memory.ts';
import { collectFlat } from '../support/streams.ts';
import { type Fact, SHARD, summed } from './oracle.ts';
import { type Action, type Client, type Plan, Scenario } from './scenario.ts';
import { reach } from './world.ts';

export const SHARD_ACTIONS = [
  ...['append', 'append', 'append', 'next', 'build', 'snapshot', 'snapshot', 'listen', 'listen'],
  ...['compact', 'compact', 'gc', 'hold', 'wrongStore', 'idle', 'restart'],
  ...['replace', 'replace', 'truncate', 'latest', 'timeAt'],
];

const RETAIN_MS = 4000;

interface Handle {
  shard: Shard<string, string>;
  upper: number;
}

export class ShardScenario extends Scenario<Handle> {
  readonly expected: ErrorCode[] = ['LeaseExpired', 'Aborted'];
  /** The tokens that were acknowledged as replaced. */
  readonly #spentTokens = new Set<string>();

  /** By the database's clock, when each append was committed, and the `upper` before it. */
  readonly #commits: { atMs: number; lower: number }[] = [];
  #hasClockJumped = false;

  constructor(plan: Plan) {
    super(plan);
    this.oracle.onAppend = (_, { upper, leases }) => {
      this.#commits.push({ atMs: this.#clockMs(), lower: upper });
      if ([...leases.values()].some(({ job }) => job === `replace at ${upper}`)) reach('a replace claims its append');
    };
    let skewMs = 0;
    const jump = (toMs: number) => {
      this.#hasClockJumped ||= toMs !== skewMs;
      skewMs = toMs;
    };
    Object.defineProperty(this.oracle, 'skewMs', { get: () => skewMs, set: jump });
  }

  async open(store: Store) {
    const { seed } = this.world.choices;
    const settings = { retain: seed % 2 ? 1 : 'holds', retainMs: seed % 3 ? undefined : RETAIN_MS } as const;
    const shard = await store.openShard(SHARD, { key: codecs.string, value: codecs.string, ...settings });
    return { shard, upper: (await shard.stats()).upper };
  }

  async act(client: Client<Handle>, { type, n }: Action) {
    const { shard } = client.handle;
    if (type === 'append' || type === 'build') return this.#append(client.handle, n, type === 'build');
    if (type === 'next') return this.#appendNext(client, n);
    if (type === 'replace') return this.#replace(client, n);
    if (type === 'truncate') return this.#truncate(client.handle, n);
    if (type === 'latest') return this.#readLatest(client, n);
    if (type === 'timeAt') return this.#timeAt(shard, n);
    if (type === 'snapshot' || type === 'listen') return this.#read(client, n, type);
    if (type === 'compact' && n % 4 === 2) return this.#compactInRivalry(client, n);
    if (type === 'compact') return shard.compact({ signal: n % 8 === 1 ? this.#deadline(client, n) : undefined });
    if (type === 'gc') return shard.gc();
    if (type === 'hold') return this.#moveHold(shard, n);
    if (type === 'wrongStore') return this.#useWrongStore(client, n);
    return client.process.sleep(n * 20);
  }

  async recover(client: Client<Handle>) {
    this.world.check(await this.#append(client.handle, 7, false), 'an append failed after the faults had stopped');
    await this.#read(client, 0, 'snapshot');
  }

  #deadline({ process }: Client<Handle>, delayMs: number): AbortSignal {
    const controller = new AbortController();
    process.host.setTimer(delayMs, () => controller.abort());
    return controller.signal;
  }

  /** The rival first appends, so that its merge has other inputs. */
  async #compactInRivalry({ handle, process }: Client<Handle>, n: number) {
    const rival = async () => {
      await this.#append(handle, 0, false);
      await handle.shard.compact();
    };
    const both = [rival(), process.sleep(n / 2).then(() => handle.shard.compact())];
    await Promise.allSettled(both);
    await Promise.all(both);
  }

  /** Some batches lapse before they are appended. */
  async #finish(shard: Shard<string, string>, builder: BatchBuilder<string, string>, n: number) {
    const handle = await builder.finish({ ttlMs: n % 3 ? 60_000 : 20 });
    if (n % 3 === 0) await shard.gc();
    return handle;
  }

  async #append(handle: Handle, n: number, built: boolean) {
    const { shard } = handle;
    for (let attempt = 0; attempt < 2; attempt++) {
      const ok = await this.write(async (mark) => {
        const bounds = { expectedUpper: handle.upper, newUpper: handle.upper + 1 + (n % 2) };
        const updates = Array.from({ length: [0, 1, 3, 8][(n >> 1) % 4] }, (_, index) => ({
          key: `key-${(n + index) % 6}`,
          value: 'some value',
          ts: bounds.newUpper - 1,
          diff: (n >> index) % 3 ? 1 : -1,
        }));
        updates.push({ key: 'mark', value: mark, ts: bounds.expectedUpper, diff: 1 });
        const builder = built && shard.batch();
        if (builder) await builder.add(updates);
        const result = builder
          ? await shard.appendBatches([await this.#finish(shard, builder, n)], bounds)
          : await shard.compareAndAppend(updates, bounds);
        handle.upper = result.ok ? bounds.newUpper : result.upper;
        if (result.ok)
          this.#checkSame('the log', this.#between(bounds.expectedUpper, bounds.newUpper), summed(updates));
        return result.ok;
      });
      if (ok) return true;
    }
    return false;
  }

  /** Two calls that go out together, either of which may be cancelled. Their keys rise, so a merge can keep their parts. */
  async #appendNext(client: Client<Handle>, n: number) {
    const call = (index: number) =>
      this.write(async (mark) => {
        const updates = Array.from({ length: [1, 6][(n >> index) % 2] }, (_, row) => ({
          key: `next-${mark}-${row}`,
          value: row === 0 ? mark : 'some value',
          diff: 1,
        }));
        const signal = (n >> (2 + index)) % 4 === 0 ? this.#deadline(client, n / 8) : undefined;
        const { ts } = await client.handle.shard.append(updates, { signal });
        const stored = this.#between(ts, ts + 1).filter((line) => line.includes(mark));
        this.#checkSame(`time ${ts}`, stored, summed(updates.map((update) => ({ ...update, ts }))));
        client.handle.upper = ts + 1;
      });
    const both = [call(0), call(1)];
    await Promise.allSettled(both);
    await Promise.all(both);
  }

  /** The range is one that appends write to as well. */
  #replace(client: Client<Handle>, n: number) {
    return this.write(async (mark) => {
      const rows = Array.from({ length: [0, 2, 9][n % 3] }, (_, index) => ({
        key: `key-${(n + index) % 6}`,
        value: index < 6 ? 'some value' : 'another value',
        diff: 1,
      }));
      rows.push({ key: 'key-mark', value: mark, diff: 1 });
      const signal = n % 7 === 0 ? this.#deadline(client, n / 4) : undefined;
      const { ts, added, retracted } = await client.handle.shard.replace(rows, { range: { prefix: 'key-' }, signal });
      const inRange = this.oracle.at(ts).filter((line) => line.startsWith('key-'));
      this.#checkSame(`the range replaced at ${ts}`, inRange, summed(rows.map((row) => ({ ...row, ts }))));
      const stored = this.oracle.history.filter((update) => update.ts === ts);
      const sum = (sign: number) => stored.reduce((total, { diff }) => total + Math.max(0, sign * diff), 0);
      this.#checkSame('the counts of a replace', [`${added} ${retracted}`], [`${sum(1)} ${sum(-1)}`]);
      this.world.check(
        stored.every(({ key }) => key.startsWith('key-')),
        'a replace wrote outside its range',
      );
      if (this.oracle.state.batches.some(({ lower, runs }) => lower === ts && runs.length > 1))
        reach('a replace corrects what it has uploaded');
      client.handle.upper = ts + 1;
    });
  }

  /** The batch has a time before the bounds, one within them, and one after. */
  #truncate(handle: Handle, n: number) {
    return this.write(async (mark) => {
      const ts = handle.upper;
      const updates = [Math.max(0, ts - 1), ts, ts + 1].flatMap((at) =>
        Array.from({ length: 1 + (n % 4) }, (_, row) => ({ key: `key-${row}`, value: 'some value', ts: at, diff: 1 })),
      );
      updates.push({ key: 'mark', value: mark, ts, diff: 1 });
      const builder = handle.shard.batch();
      await builder.add(updates);
      const batch = await this.#finish(handle.shard, builder, n);
      const result = await handle.shard.appendBatches([batch], { expectedUpper: ts, newUpper: ts + 1, truncate: true });
      handle.upper = result.ok ? ts + 1 : result.upper;
      if (result.ok)
        this.#checkSame('the log', this.#between(ts, ts + 1), summed(updates.filter((update) => update.ts === ts)));
      return result.ok;
    });
  }

  /** A reader that has given up every time holds nothing, like one on a read-only store. */
  async #readLatest(client: Client<Handle>, n: number) {
    const reader = await client.handle.shard.reader();
    try {
      if (n % 2) await reader.downgradeSince(Infinity);
      const least = this.oracle.state.upper - 1;
      const limit = n % 3 ? Infinity : 2;
      const updates = await collectFlat(reader.snapshot('latest', { limit }));
      const lines = updates.flatMap((update) => summed([update])).sort();
      const isRightAt = (ts: number) => {
        const all = this.oracle.at(ts);
        return lines.length === Math.min(limit, all.length) && lines.every((line) => all.includes(line));
      };
      const times = Array.from({ length: this.oracle.state.upper - least }, (_, index) => least + index);
      this.world.check(times.some(isRightAt), () => `the latest snapshot, after time ${least}, was ${lines}`);
    } catch (error) {
      // Only where `since` follows closely does a large read without a hold copy its parts first.
      const { retain, meta } = this.oracle.state;
      const mayBeOvertaken = n % 2 && (retain === 'holds' || meta.has('retainMs'));
      if (!mayBeOvertaken || !hasCode(error, 'SinceAdvanced')) throw error;
    } finally {
      await reader.close();
    }
  }

  /** A clock that has jumped shows some dates twice, so the checks are of runs in which it has not. */
  async #timeAt(shard: Shard<string, string>, n: number) {
    const atMs = this.#clockMs() - n * 10;
    const ts = await shard.timeAt(atMs).catch((error) => {
      if (error.code !== 'SinceAdvanced') throw error;
    });
    if (this.#hasClockJumped) return;
    const { since, meta } = this.oracle.state;
    const upperBy = (ms: number) => this.#commits.find((commit) => commit.atMs > ms)?.lower ?? this.oracle.state.upper;
    this.world.check((ts ?? -1) < upperBy(atMs), `timeAt gave ${ts}, which was committed later`);
    if (!meta.has('retainMs')) return;
    const needed = Math.max(0, upperBy(this.#clockMs() - RETAIN_MS) - 1);
    this.world.check(since <= needed, `since is ${since}, and retainMs covers ${needed}`);
    if (ts !== undefined && since > 0) reach('timeAt answers while old history is given up');
  }

  async #read(client: Client<Handle>, n: number, how: string) {
    const reader = await client.handle.shard.reader();
    try {
      const { upper } = await client.handle.shard.stats();
      if (reader.since >= upper) return;
      const asOf = reader.since + (n % (upper - reader.since));
      if (how === 'listen') return await this.#listen(client, reader, asOf, upper + (n % 3));
      const updates: Fact[] = [];
      if (n % 2) await reader.downgradeSince(asOf);
      for await (const chunk of reader.snapshot(asOf)) {
        updates.push(...chunk);
        if (n % 4 === 0 && updates.length === chunk.length) {
          await this.#append(client.handle, 0, false);
          await client.handle.shard.compact();
        }
      }
      const lines = updates.flatMap((update) => summed([update]));
      this.#checkSame(`a snapshot as of ${asOf}`, lines.sort(), this.oracle.at(asOf));
    } finally {
      await reader.close();
    }
  }

  async #listen(client: Client<Handle>, reader: Reader<string, string>, asOf: number, until: number) {
    let from = asOf + 1;
    for await (const { updates, upper } of reader.listen(asOf, { until, signal: this.#deadline(client, 8000) })) {
      if (this.oracle.state.batches.some((batch) => batch.lower < from && from < batch.upper - 1))
        reach('a batch straddles a listener');
      this.#checkSame(
        `a listen from ${from} to ${upper}`,
        updates.flatMap((update) => summed([update])).sort(),
        this.#between(from, upper),
      );
      this.world.check(upper > from && upper <= this.oracle.state.upper, `a listen went from ${from} to ${upper}`);
      from = upper;
      await reader.downgradeSince(upper - 1);
    }
    this.world.check(from >= until, 'a listen ended early');
  }

  async #moveHold(shard: Shard<string, string>, n: number) {
    const hold = await shard.hold('critical');
    const expectedToken = hold.token;
    const newToken = this.world.id();
    const result = await hold.compareAndDowngrade({ expectedToken, newToken, since: hold.since + (n % 4) });
    this.world.check(!result.ok || !this.#spentTokens.has(expectedToken), `token ${expectedToken} was swapped twice`);
    this.world.check(result.ok || result.token !== newToken, 'a token swap was applied and refused');
    if (result.ok) this.#spentTokens.add(expectedToken);
  }

  /** The oracle notices if either of these links or deletes anything that it should not. */
  async #useWrongStore({ process }: Client<Handle>, n: number) {
    const wrong = n % 2 ? { consensus: new MemoryConsensus(process.host) } : { blobs: new MemoryBlobStore() };
    const store = process.connect({ maintenance: false, ...wrong });
    try {
      const handle = await this.open(store);
      if (n % 4 === 0) await this.#append(handle, 7, false);
      else await handle.shard.compact();
    } finally {
      await store.close();
    }
  }

  #clockMs(): number {
    return 1e12 + this.world.nowMs + this.oracle.skewMs;
  }

  #between(from: number, until: number): string[] {
    return summed(this.oracle.history.filter(({ ts }) => ts >= from && ts < until));
  }

  #checkSame(what: string, found: string[], wanted: string[]) {
    this.world.check(`${found}` === `${wanted}`, () => `${what} has ${found}, not ${wanted}`);
  }
}
