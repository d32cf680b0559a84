import { isDeepStrictEqual } from 'node:util';
import { type ErrorCode, hasCode } from '@varve/base';
import { type Catalog, type CatalogReads, codecs, openCatalog, type Store } from 'varve';
import { SHARD } from './oracle.ts';
import { type Action, type Client, type Plan, Scenario } from './scenario.ts';
import { reach } from './world.ts';

export const CATALOG_ACTIONS = [
  'transact',
  'transact',
  'transact',
  'transact',
  'transact',
  'link',
  'link',
  'unlink',
  'snapshotAt',
  'timeAt',
  'resume',
  'confirm',
  'sync',
  'compact',
  'idle',
  'restart',
];

interface Schema {
  items: { mark: string; epoch?: number };
  /** Version 1 has a number, and version 2 wraps it. */
  totals: number | { count: number };
  nodes: { parent: string };
}

/** Records by `collection/key`. The total is a plain number, whichever version it has. */
type Records = Map<string, unknown>;

const countOf = (total: Schema['totals'] = 0) => (typeof total === 'number' ? total : total.count);

const plain = (collection: string, value: unknown) =>
  collection === 'totals' && value !== undefined ? countOf(value as Schema['totals']) : value;

function recordsOf(reads: CatalogReads<Schema>): Records {
  return new Map(
    (['items', 'totals', 'nodes'] as const).flatMap((collection) =>
      reads.entries(collection).map(([key, value]) => [`${collection}/${key}`, plain(collection, value)] as const),
    ),
  );
}

function hasOrphan(records: Records): boolean {
  return [...records].some(
    ([id, node]) => id.startsWith('nodes/') && !records.has(`nodes/${(node as Schema['nodes']).parent}`),
  );
}

export class CatalogScenario extends Scenario<Catalog<Schema>> {
  readonly expected: ErrorCode[] = ['Fenced', 'FormatTooNew', 'LeaseExpired', 'NotFound', 'ReadOnly'];
  readonly #ids = new Set<number>();
  readonly #retainMs: number | undefined;
  /** By time, what the catalog truly held, and when that was committed. */
  readonly #truth: { records: Records; atMs: number; hasNewItem: boolean }[] = [];
  /** Dates are checked only while the store's clock has never jumped. */
  #hasClockJumped = false;
  #items = 0;
  #opens = 0;

  constructor(plan: Plan) {
    super(plan);
    this.#retainMs = [undefined, 500, 5000, 1e12][plan.seed % 4];
    let skewMs = 0;
    Object.defineProperty(this.oracle, 'skewMs', {
      get: () => skewMs,
      set: (value) => {
        this.#hasClockJumped ||= value !== skewMs;
        skewMs = value;
      },
    });
    this.oracle.onAppend = (facts, before) => {
      const records = new Map(this.#truth.at(-1)?.records);
      for (const { key, value, diff } of facts) {
        const [collection, name] = codecs.tuple.decode(Buffer.from(key, 'latin1'));
        if (diff < 0) records.delete(`${collection}/${name}`);
        else records.set(`${collection}/${name}`, plain(String(collection), JSON.parse(value)));
      }
      const hasNewItem = facts.some(({ value }) => value.includes('mark'));
      this.#truth[before.upper] = { records, atMs: this.#nowMs(), hasNewItem };
      this.world.check(!hasOrphan(records), 'a commit broke a reference');
      for (const { value } of facts.filter((fact) => fact.value.includes('mark'))) {
        this.#items++;
        this.world.check(
          JSON.parse(value).epoch === Number(before.meta.get('epoch')),
          `a fenced leader committed ${value}`,
        );
      }
      if (before.meta.get('collection/totals') === '1' && this.oracle.state.meta.get('collection/totals') === '2')
        reach('a migration commits');
    };
  }

  /** The first opens are of the old build, and the rest, the one after the faults too, of the new. */
  open(store: Store, index: number, isLast = false) {
    const isNew = isLast || ++this.#opens > 4;
    const totals = isNew ? { version: 2, migrations: { 2: (count: number) => ({ count }) } } : {};
    return openCatalog<Schema>(store, {
      name: SHARD,
      mode: index === 2 && this.#opens % 2 ? 'readOnly' : 'leader',
      generation: Number(isNew),
      retainMs: this.#retainMs,
      collections: {
        items: { unique: { mark: ({ mark }) => mark } },
        totals,
        nodes: { indexes: { parent: ({ parent }) => parent }, references: { parent: 'nodes' } },
      },
    });
  }

  async act({ handle: catalog, store, process }: Client<Catalog<Schema>>, { type, n }: Action) {
    if (type === 'transact') return this.#transact(catalog);
    if (type === 'sync') return this.#sync(catalog);
    if (type === 'link') return this.#link(catalog, String(n % 2), { parent: String((n >> 1) % 2) });
    if (type === 'unlink') return this.#link(catalog, String(n % 2), undefined);
    if (type === 'snapshotAt') return this.#lookBack(n, (ts) => this.#snapshotAt(catalog, ts));
    if (type === 'resume') return this.#lookBack(n, (ts) => this.#resume(catalog, ts));
    if (type === 'timeAt') return this.#timeAt(catalog, this.#nowMs() - (n % 32) * 50);
    if (type === 'idle') return process.sleep(n * 20);
    if (type === 'compact') return (await store.openUntyped(SHARD)).compact();
    const epoch = Number(this.oracle.state.meta.get('epoch'));
    await catalog.confirmLeadership();
    this.world.check(catalog.epoch === epoch, 'a fenced leader was confirmed');
  }

  async recover({ handle }: Client<Catalog<Schema>>) {
    await this.#transact(handle);
    await this.#sync(handle);
    await this.#lookBack(0, (ts) => this.#resume(handle, ts));
    await this.#lookBack(1, (ts) => this.#snapshotAt(handle, ts));
  }

  #nowMs() {
    return 1e12 + this.world.nowMs;
  }

  /** Sets a node or deletes it. That must be refused exactly if it would leave a node without its parent. */
  async #link(catalog: Catalog<Schema>, key: string, node: Schema['nodes'] | undefined) {
    let mustFail = false;
    const hasFailed = await catalog
      .transact((tx) => {
        if (node) tx.set('nodes', key, node);
        else tx.delete('nodes', key);
        mustFail = hasOrphan(recordsOf(tx));
        const children = tx.entries('nodes').filter(([, { parent }]) => parent === key);
        this.world.check(isDeepStrictEqual(tx.findAll('nodes', 'parent', key), children), 'an index is wrong');
      })
      .then(
        () => false,
        (error) => hasCode(error, 'ConstraintViolation') || Promise.reject(error),
      );
    this.world.check(hasFailed === mustFail, 'a reference was checked wrongly');
    if (hasFailed) reach('a reference refuses a write');
  }

  /** Reads from some time that has been committed. The time may be gone only once `retainMs` no longer covers it. */
  async #lookBack(n: number, read: (ts: number) => Promise<unknown>) {
    if (this.#truth.length === 0) return;
    const ts = n % this.#truth.length;
    try {
      await read(ts);
    } catch (error) {
      if (!hasCode(error, 'SinceAdvanced')) throw error;
      const { since } = this.oracle.state;
      const isOld = this.#hasClockJumped || this.#truth[since].atMs <= this.#nowMs() - (this.#retainMs ?? 0);
      this.world.check(ts < since && isOld, `time ${ts} was refused, though it should be kept`);
      reach('SinceAdvanced');
    }
  }

  async #snapshotAt(catalog: Catalog<Schema>, ts: number) {
    const records = recordsOf(await catalog.snapshotAt(ts));
    this.world.check(isDeepStrictEqual(records, this.#truth[ts].records), `the snapshot at ${ts} is wrong`);
  }

  /** Follows the changes up to the last new item that the catalog shows, and checks the records after each event. */
  async #resume(catalog: Catalog<Schema>, after: number) {
    const shownTs = catalog.snapshot().ts;
    const lastTs = this.#truth.findLastIndex(({ hasNewItem }, ts) => hasNewItem && ts <= shownTs);
    if (lastTs <= after) return;
    const records = new Map(this.#truth[after].records);
    for await (const { ts, changes } of catalog.changes({ after })) {
      for (const change of changes) {
        const id = `${change.collection}/${change.key}`;
        const [was, is] = [change.before, change.after].map((value) => plain(change.collection, value));
        const isNew = !isDeepStrictEqual(was, is);
        this.world.check(isNew && isDeepStrictEqual(records.get(id), was), `${id} is repeated or missed at ${ts}`);
        if (is === undefined) records.delete(id);
        else records.set(id, is);
      }
      this.world.check(isDeepStrictEqual(records, this.#truth[ts].records), `the changes up to ${ts} are wrong`);
      if (ts >= lastTs) return reach('a stream resumes');
    }
    this.world.check(false, 'a stream ended early');
  }

  async #timeAt(catalog: Catalog<Schema>, dateMs: number) {
    const ts = await catalog
      .timeAt(dateMs)
      .catch((error) => (hasCode(error, 'SinceAdvanced') ? -1 : Promise.reject(error)));
    if (ts < 0 || this.#hasClockJumped) return;
    this.world.check(this.#truth[ts].atMs <= dateMs, `time ${ts} was committed after the date that gave it`);
    reach('a date is found');
  }

  #transact(catalog: Catalog<Schema>) {
    const isNew = () => this.oracle.state.meta.get('collection/totals') === '2';
    return this.write((mark) =>
      catalog.transact((tx) => {
        const id = tx.allocateId();
        this.world.check(!this.#ids.has(id), `id ${id} was handed out twice`);
        this.#ids.add(id);
        const count = countOf(tx.get('totals', 'items')) + 1;
        tx.insert('items', String(id), { mark, epoch: catalog.epoch });
        tx.set('totals', 'items', isNew() ? { count } : count);
      }),
    );
  }

  async #sync(catalog: Catalog<Schema>) {
    const least = this.#items;
    await catalog.sync();
    const { length } = catalog.entries('items');
    this.world.check(
      length >= least && length <= this.#items,
      `a catalog shows ${length} items of ${least} after sync`,
    );
    this.world.check(countOf(catalog.get('totals', 'items')) === length, 'a catalog shows a part of a transaction');
  }
}
