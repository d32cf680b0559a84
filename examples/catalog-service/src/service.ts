import { type Catalog, type CompactReport, type Store, VarveError } from 'varve';
import type { Definition } from './definition.ts';
import { warn } from './log.ts';
import {
  allObjects,
  type Collections,
  createObject,
  dropObject,
  findObject,
  openObjects,
  type Snapshot,
  type SqlObject,
} from './objects.ts';
import { Planner } from './planner.ts';
import { openPlanCache, Plans } from './plans.ts';
import { Refusal } from './refusal.ts';

/** How long `/status` waits for the store. */
const STATUS_TIMEOUT_MS = 1000;

export interface Promotion {
  epoch: number | undefined;
  /** These two are absent if the cache could not be cleaned up. */
  retired?: string[];
  compacted?: CompactReport;
}

/** One running build: a standby that follows the catalog and keeps its plans warm, until it is promoted to lead. */
export class Service {
  readonly #store: Store;
  readonly #build: number;
  readonly #planner: Planner;
  readonly #plans: Plans;
  #catalog: Catalog<Collections>;
  #promotion: Promise<Promotion> | undefined;
  #warming: Promise<void> | undefined;
  #needsWarming = false;

  /** Resolves when every view has its plan. The build that was promoted last leads again, with or without `lead`. */
  static async start(store: Store, build: number, lead: boolean): Promise<Service> {
    // The catalog comes first, so that a build which it refuses leaves no generation in the cache.
    let catalog = await openObjects(store, lead ? 'leader' : 'readOnly', build);
    if (!lead && catalog.get('builds', 'promoted') === build) {
      await catalog.close();
      catalog = await openObjects(store, 'leader', build);
    }
    const planner = new Planner();
    const service = new Service(store, build, catalog, planner, new Plans(await openPlanCache(store, build), planner));
    await service.#follow(catalog);
    return service;
  }

  private constructor(store: Store, build: number, catalog: Catalog<Collections>, planner: Planner, plans: Plans) {
    this.#store = store;
    this.#build = build;
    this.#catalog = catalog;
    this.#planner = planner;
    this.#plans = plans;
  }

  /** Whether this process has taken the lead. It may have been fenced since. */
  get leads(): boolean {
    return this.#catalog.mode === 'leader';
  }

  async status(): Promise<object> {
    const isFenced = await this.#isFenced();
    return {
      build: this.#build,
      mode: isFenced ? 'fenced' : this.#catalog.mode,
      fenced: isFenced,
      epoch: this.#catalog.epoch,
      warm: this.#warming === undefined,
      cached: this.#plans.cache.size,
      planned: this.#plans.planned,
      plannerStarted: this.#planner.isStarted,
    };
  }

  async objects(): Promise<SqlObject[]> {
    return allObjects(await this.#latest());
  }

  async plan(name: string): Promise<unknown> {
    const snapshot = await this.#latest();
    const view = findObject(snapshot, name);
    if (view.kind !== 'view') throw new Refusal(400, `${JSON.stringify(name)} is not a view.`);
    return this.#plans.get(snapshot, view);
  }

  /** Postgres judges the definition first. The catalog then checks that what it named is still there. */
  async create(definition: Definition): Promise<SqlObject> {
    await this.#catalog.confirmLeadership();
    const snapshot = this.#catalog.snapshot();
    if (snapshot.findBy('objects', 'name', definition.name)) {
      throw new Refusal(409, `There is already an object ${JSON.stringify(definition.name)}.`);
    }
    const relations = allObjects(snapshot).filter(({ kind }) => kind !== 'index');
    const { reads } = await this.#planner.analyze({ definitions: [...relations, definition], subject: definition });
    const dependsOn = reads.map((name) => findObject(snapshot, name).id);
    return this.#catalog.transact((tx) => createObject(tx, definition, dependsOn));
  }

  drop(name: string): Promise<SqlObject> {
    return this.#catalog.transact((tx) => dropObject(tx, name));
  }

  /** Fences the leader, retires the plans of earlier builds and compacts. It is safe to repeat. */
  promote(): Promise<Promotion> {
    this.#promotion ??= this.#promote().finally(() => {
      this.#promotion = undefined;
    });
    return this.#promotion;
  }

  async #promote(): Promise<Promotion> {
    const standby = this.#catalog;
    if (standby.mode === 'leader') await standby.confirmLeadership();
    else await Promise.all([this.#follow(await openObjects(this.#store, 'leader', this.#build)), standby.close()]);
    await this.#catalog.transact((tx) => tx.set('builds', 'promoted', this.#build));
    const { epoch } = this.#catalog;
    const { cache } = this.#plans;
    try {
      return { epoch, retired: await cache.retirePrevious(), compacted: await cache.compact() };
    } catch (error) {
      warn('This build leads, but the plans of earlier builds are still stored', error);
      return { epoch };
    }
  }

  /** While the store is away, this goes by what the process last saw. */
  async #isFenced(): Promise<boolean> {
    if (!this.leads) return false;
    return this.#catalog.confirmLeadership({ signal: AbortSignal.timeout(STATUS_TIMEOUT_MS) }).then(
      () => false,
      (error) => error instanceof VarveError && error.code === 'Fenced',
    );
  }

  /** Every read syncs, so that a standby or a fenced leader also shows all DDL that has been acknowledged. */
  async #latest(): Promise<Snapshot> {
    for (;;) {
      const catalog = this.#catalog;
      await catalog.sync();
      if (catalog === this.#catalog) return catalog.snapshot();
    }
  }

  /** Each build invalidates its own generation, whichever build made the change. */
  #follow(catalog: Catalog<Collections>): Promise<void> {
    this.#catalog = catalog;
    const invalidate = async (): Promise<void> => {
      for await (const { changes } of catalog.changes()) {
        this.#plans.invalidate(changes);
        void this.#warm();
      }
    };
    invalidate().catch((error) => warn('This build no longer follows the catalog', error));
    this.#plans.reconcile(catalog.snapshot());
    return this.#warm();
  }

  #warm(): Promise<void> {
    const run = async (): Promise<void> => {
      while (this.#needsWarming) {
        this.#needsWarming = false;
        await this.#plans.warm(() => this.#catalog.snapshot()).catch((error) => warn('Warming stopped', error));
      }
      this.#warming = undefined;
    };
    this.#needsWarming = true;
    this.#warming ??= run();
    return this.#warming;
  }
}
