/** The calls of the cache's model that reach across generations. */
import type { Generation, History, Viewer } from './cache-history.ts';
import { KEYS } from './cache-plans.ts';
import { isStored } from './cache-presence.ts';
import type { Witness } from './cache-witness.ts';

/** Changes the sources in an application's transaction, which `commit` ends after posting the invalidation. */
export async function postInvalidation(
  history: History,
  through: Viewer,
  ids: string[],
  commit: () => Promise<void> | void,
) {
  const application = { ...through, name: 'application' };
  const facts = { versions: history.change(ids), reachesAllGenerations: true, isPosted: true };
  const write = history.begin(application, 'invalidate', ids, facts);
  history.hasChores = true;
  history.lines?.push(`application: commits an invalidation of ${ids}`);
  await commit();
  Object.assign(write, { outcome: 'acknowledged', end: history.tick() });
}

/** Carries over the entries with these keys, or else those with a fingerprint. `source` is given where it is known. */
export async function carryOver(witness: Witness, keys: string[] | undefined, source?: () => Generation | undefined) {
  const { cache, history, viewer } = witness;
  const span = { by: viewer, begin: history.tick(), end: Infinity };
  const from = source?.();
  history.carries.push(span);
  history.upkeep.push(span);
  witness.say(`carryOver(${keys ?? ''})`);
  let carried: string[];
  try {
    carried = await cache.carryOver({ keep: keys && ((key) => keys.includes(key)) });
  } catch (error) {
    return witness.explain(error, span.begin);
  }
  span.end = history.tick();
  witness.say(`carryOver resolves to ${carried}`);
  const shown = witness.look();
  for (const key of carried) {
    const isWanted =
      keys?.includes(key) ??
      (!KEYS.includes(key) || history.values.some((value) => value.key === key && value.fingerprint));
    if (!isWanted) witness.fail(`carryOver took ${key}, which was not asked for`);
  }

  // Where nothing else has touched this generation, an entry that depends on no key must have come.
  const isUntouched = history.writes.every(
    (write) => write.by.generation !== viewer.generation && !write.reachesAllGenerations,
  );
  if (!from || from !== source?.() || !isUntouched || viewer.isClosed) return;
  if (history.carries.length > 1) return;
  for (const value of history.values) {
    const { key, write, dependsOn, fingerprint, expires } = value;
    const isDue = write.by.generation === from && write.end < span.begin && (keys?.includes(key) ?? fingerprint);
    const isPlain = KEYS.includes(key) && expires[0] === Infinity && !dependsOn.some((id) => KEYS.includes(id));
    if (isDue && isPlain && !shown.includes(key) && isStored(history, value))
      witness.fail(`carryOver left out ${value.text}`);
  }
}
