import type { ErrorCode } from '@varve/base';
import { type Catalog, openCatalog, type Store } from 'varve';
import { SHARD } from './oracle.ts';
import { type Action, type Client, type Plan, Scenario } from './scenario.ts';
import { reach } from './world.ts';

export const CATALOG_ACTIONS = [
  'transact',
  'transact',
  'transact',
  'transact',
  'transact',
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
}

const countOf = (total: Schema['totals'] = 0) => (typeof total === 'number' ? total : total.count);

export class CatalogScenario extends Scenario<Catalog<Schema>> {
  readonly expected: ErrorCode[] = ['Fenced', 'FormatTooNew', 'LeaseExpired', 'NotFound', 'ReadOnly'];
  readonly #ids = new Set<number>();
  #items = 0;
  #opens = 0;

  constructor(plan: Plan) {
    super(plan);
    this.oracle.onAppend = (facts, before) => {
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
      collections: { items: { unique: { mark: ({ mark }) => mark } }, totals },
    });
  }

  async act({ handle: catalog, store, process }: Client<Catalog<Schema>>, { type, n }: Action) {
    if (type === 'transact') return this.#transact(catalog);
    if (type === 'sync') return this.#sync(catalog);
    if (type === 'idle') return process.sleep(n * 20);
    if (type === 'compact') return (await store.openUntyped(SHARD)).compact();
    const epoch = Number(this.oracle.state.meta.get('epoch'));
    await catalog.confirmLeadership();
    this.world.check(catalog.epoch === epoch, 'a fenced leader was confirmed');
  }

  async recover({ handle }: Client<Catalog<Schema>>) {
    await this.#transact(handle);
    await this.#sync(handle);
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
