import { createHash } from 'node:crypto';
import { type Cache, type CatalogChange, connect, openCache, type Store } from 'varve';
import { warn } from './log.ts';
import { allObjects, type Collections, inCreationOrder, inputsOf, type Snapshot, type SqlObject } from './objects.ts';
import { PLANNER_VERSION, type Planner } from './planner.ts';

export interface Planned {
  plan: unknown;
  /** The indexes that the planner had and did not use. Dropping one of these leaves the plan valid. */
  passedOver: SqlObject[];
}

/** The service can do without its stored plans, so it starts whatever has happened to them. */
export async function openPlanCache(store: Store, build: number): Promise<Cache<Planned>> {
  const onError = (error: Error): void => warn('Plan cache', error);
  const options = { name: 'plans', generation: build, order: build, onError };
  try {
    const cache = await openCache<Planned>(store, options);
    await cache.carryOver().catch((error) => warn('The plans of the build before cannot be carried over', error));
    return cache;
  } catch (error) {
    warn('The plan cache cannot be loaded, so this build starts without it', error);
    return openCache<Planned>(await connect({ memory: true }), options);
  }
}

/**
 * The plans of one build, by view id.
 *
 * Invalidation removes a plan as soon as it is stale, but it can be missed: the process may die just after a commit, or
 * not be running at the time. So each plan also has a fingerprint of what it was made from, which every read checks.
 */
export class Plans {
  /** How many plans this process has made. */
  planned = 0;
  readonly cache: Cache<Planned>;
  readonly #planner: Planner;

  constructor(cache: Cache<Planned>, planner: Planner) {
    this.cache = cache;
    this.#planner = planner;
  }

  async get(snapshot: Snapshot, view: SqlObject): Promise<unknown> {
    const inputs = inputsOf(snapshot, view);
    const dropped = this.cache.get(view.id)?.passedOver.filter(({ id }) => !snapshot.get('objects', id)) ?? [];
    const cached = this.cache.get(view.id, { fingerprint: fingerprintOf([...inputs, ...dropped]) });
    if (cached) return cached.plan;

    const { plan } = await this.cache.getOrCompute(
      view.id,
      async ({ dependsOn }) => {
        const { plan } = await this.#planner.analyze({ definitions: inputs, subject: view });
        this.planned++;
        const used = indexNamesIn(plan);
        const passedOver = inputs.filter(({ kind, name }) => kind === 'index' && !used.includes(name));
        dependsOn(inputs.filter((input) => input !== view && !passedOver.includes(input)).map(({ id }) => id));
        return { plan, passedOver };
      },
      { fingerprint: fingerprintOf(inputs) },
    );
    return plan;
  }

  /** A new index may serve any plan that reads its table. Whatever is dropped takes the plans that rest on it. */
  invalidate(changes: readonly CatalogChange<Collections>[]): void {
    const ids = changes
      .filter((change) => change.collection === 'objects')
      .flatMap(({ key, before, after }) => [
        ...(before ? [key] : []),
        ...(after?.kind === 'index' ? after.dependsOn : []),
      ]);
    if (ids.length > 0) void this.cache.invalidate(ids);
  }

  /** Drops the plans that rest on something that is gone. */
  reconcile(snapshot: Snapshot): void {
    void this.cache.reconcile(allObjects(snapshot).map(({ id }) => id));
  }

  /** Plans the misses, and waits until they are stored. A write that fails has been reported to `onError`. */
  async warm(current: () => Snapshot): Promise<void> {
    for (const { id } of allObjects(current())) {
      const snapshot = current();
      const view = snapshot.get('objects', id);
      if (view?.kind === 'view') await this.get(snapshot, view).catch((error) => warn(`View ${id} has no plan`, error));
    }
    await this.cache.flush().catch(() => {});
  }
}

/** Plans are carried over from build to build, so this also says which planner made them. */
function fingerprintOf(inputs: SqlObject[]): string {
  return createHash('sha256')
    .update(JSON.stringify([PLANNER_VERSION, inCreationOrder(inputs)]))
    .digest('base64url');
}

function indexNamesIn(node: unknown): unknown[] {
  if (typeof node !== 'object' || node === null) return [];
  return Object.entries(node).flatMap(([field, child]) => (field === 'Index Name' ? child : indexNamesIn(child)));
}
