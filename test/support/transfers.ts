import { codecs, type Shard, type Store } from 'varve';
import { collect } from './streams.ts';

type Account = Shard<string, string>;

/** Two shards that only ever change together: what one loses, the other gains. */
export class Accounts {
  /** As last heard of. */
  upper = 0;
  readonly store: Store;
  readonly shards: Account[];

  constructor(store: Store, shards: Account[]) {
    this.store = store;
    this.shards = shards;
  }

  /** `reversed` lists the shards in the other order in every call. */
  static async open(store: Store, prefix: string, reversed = false) {
    const shards: Account[] = [];
    for (const name of [`${prefix}-a`, `${prefix}-b`])
      shards.push(await store.openShard(name, { key: codecs.string, value: codecs.string }));
    return new Accounts(store, reversed ? shards.reverse() : shards);
  }

  /** One attempt to move `amount` updates with the key `id`. False after a conflict. */
  async transfer(id: string, amount: number, asBatch = false) {
    const ts = this.upper;
    const [from, to] = this.shards;
    const updates = (diff: number) =>
      Array.from({ length: amount }, (_, index) => ({ key: id, value: `${index * 7919}`, ts, diff }));
    const builder = asBatch ? to.batch() : undefined;
    await builder?.add(updates(1));
    const gain = builder
      ? { shard: to, batches: [await builder.finish({ ttlMs: 2000 })] }
      : { shard: to, updates: updates(1) };
    const bounds = { expectedUpper: ts, newUpper: ts + 1 };
    const result = await this.store.appendAll([{ shard: from, updates: updates(-1) }, gain], bounds);
    if (!result.ok && result.uppers[0] !== result.uppers[1]) throw new Error(`The uppers are ${result.uppers}.`);
    this.upper = result.ok ? ts + 1 : result.uppers[0];
    return result.ok;
  }

  /** Moves the updates at whatever time is next, and returns that time. */
  async transferNext(id: string, amount: number, asBatch = false) {
    const [from, to] = this.shards;
    const updates = (diff: number) =>
      Array.from({ length: amount }, (_, index) => ({ key: id, value: `${index * 7919}`, diff }));
    const builder = asBatch ? to.batch() : undefined;
    await builder?.add(updates(1).map((update) => ({ ...update, ts: 5 })));
    const gain = builder
      ? { shard: to, batches: [await builder.finish({ ttlMs: 2000 })] }
      : { shard: to, updates: updates(1) };
    const { ts } = await this.store.appendAll([{ shard: from, updates: updates(-1) }, gain]);
    this.upper = ts + 1;
    return ts;
  }

  /** Throws unless the sum is 0 at every time so far. Returns the id of each transfer, in order of time. */
  async audit() {
    return (await this.auditUntil((await this.shards[0].stats()).upper)).map(({ id }) => id);
  }

  /** As `audit`, for the times below an `upper` that both shards have reached. It gives each transfer's time too. */
  async auditUntil(upper: number) {
    const sides: string[][] = [];
    for (const [side, shard] of this.shards.entries()) {
      const reader = await shard.reader();
      // If the other shard had not reached `upper` at the same moment, this would wait for ever.
      const events = await collect(reader.subscribe(0, { until: upper })).finally(() => reader.close());
      const updates = events.flatMap((event) => event.updates);
      sides.push(updates.map(({ key, value, ts, diff }) => `${ts} ${key} ${value} ${side ? -diff : diff}`));
    }
    if (`${sides[0]}` !== `${sides[1]}`) throw new Error(`One shard has ${sides[0]}, and the other ${sides[1]}.`);
    return sides[0]
      .map((line) => line.split(' '))
      .flatMap(([ts, id, value]) => (value === '0' ? { id, ts: Number(ts) } : []));
  }
}
