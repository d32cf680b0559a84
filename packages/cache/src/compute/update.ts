import { inThisContext } from '@varve/base';
import { idsBeneath } from '../entries/dependencies.ts';
import { type Entry, type EntryOptions, headerOf, UNDECODED, withOrigin } from '../entries/entry.ts';
import { callbacksAround, recordLookup, recordRead } from '../freshness/computation.ts';
import type { Origin } from '../freshness/inputs.ts';
import type { Draft } from '../writes/draft.ts';
import type { ComputerParts } from './call.ts';
import { giveContext } from './context.ts';

/** One call of `update`. */
export interface UpdateCall<V> {
  readonly key: string;
  readonly change: (value: V | undefined) => V;
  /** Options that are left out keep their stored values. */
  readonly options: EntryOptions & { readonly dependsOn: readonly string[] | undefined };
  /** The lifetime of an entry that was not there before, unless the options give one. */
  readonly defaultTtlMs: number | undefined;
  copyOf(stored: Entry): V | typeof UNDECODED;
}

/** What one run of the callback made of the stored entry. */
interface Changed<V> {
  readonly stored: Entry | undefined;
  readonly value: V;
  /** Undefined if the value's lifetime is over at once. */
  entry: Entry | undefined;
  readonly isSkipped: boolean | undefined;
}

/** Queues a write whose callback runs while the commit is planned, on the entry that the commit would replace. */
export function update<V>(parts: ComputerParts<V>, call: UpdateCall<V>): Promise<V> {
  const { shard, replica, writer, values, transactions } = parts;
  const { freshness, visible, queue } = replica;
  const { key, options } = call;
  try {
    writer.assertWritable();
  } catch (error) {
    recordLookup(freshness, key, undefined);
    throw error;
  }
  const computation = freshness.begin(key, options.dependsOn ?? []);
  recordRead(freshness, key, computation.inputs);
  const isInDoubt = transactions.mayHaveDropped();
  // A callback of another handle may get the new value, and that handle may know of invalidations that the log lacks.
  const others = callbacksAround(freshness).filter(({ handle }) => handle !== freshness);
  const mayHaveDropped = (entry: Entry): boolean =>
    isInDoubt(entry) || others.some(({ handle }) => handle.isRemoving(idsBeneath(entry, visible).add(entry.key)));

  const run = inThisContext((stored: Entry | undefined, draft: Draft): Changed<V> => {
    const current = stored ? call.copyOf(stored) : UNDECODED;
    const base = current === UNDECODED ? undefined : stored;
    freshness.restart(computation, options.dependsOn ?? base?.dependsOn ?? []);
    if (base) computation.inputs.add(key, { madeFrom: base.madeFrom }, 'read');
    computation.mustMiss = (entry): boolean => draft.removes(entry) || mayHaveDropped(entry);
    const [, storing] = giveContext(freshness, computation, { signal: shard.lifetime.closing });
    const value = computation.enter(() => call.change(current === UNDECODED ? undefined : current));
    const { isSkipped, ttlMs = options.ttlMs === undefined && !base ? call.defaultTtlMs : options.ttlMs } = storing;
    if (isSkipped || (storing.ttlMs ?? 1) <= 0) return { stored, value, entry: undefined, isSkipped };
    const header = headerOf({ ...options, ttlMs }, replica.clock.checkedNowMs(), base);
    return { stored, value, entry: values.toEntry(replica.id, key, value, header), isSkipped };
  });

  let last: Changed<V> | undefined;
  /** What the last value or error was made from. By the time the write settles, later writes may have replaced its links. */
  let origin: Origin | undefined;
  const apply = (draft: Draft): V => {
    writer.assertLive();
    const found = draft.get(key);
    const live = found?.isLiveAt(draft.nowMs) && !draft.removes(found) ? found : undefined;
    const stored = live && !mayHaveDropped(live) ? live : undefined;
    // The callback runs again only if what it was given or has read is out of date, so it seldom runs under the lock.
    try {
      if (!last || last.stored !== stored || freshness.isStale(computation)) last = run(stored, draft);
    } finally {
      origin = freshness.judge(computation, draft);
    }
    if (last.isSkipped) return last.value;
    // A result that had to do without a live entry lacks that entry's ids and lifetime, so it must not replace it.
    if (last.entry && stored === live && origin.madeFrom && origin.staleSince === undefined) {
      last.entry = Object.assign(withOrigin(replica.id, last.entry, origin), { usedAt: ++visible.uses, isSet: true });
      writer.overwrite(draft, [last.entry]);
    } else draft.putNothing(key);
    return last.value;
  };
  const updated = freshness.updateQueued(key);
  const onSettled = (): void => {
    freshness.end(computation, origin && { ...freshness.judge(computation), madeFrom: origin.madeFrom });
    updated();
  };
  try {
    return queue.submit({ isUrgent: true, apply, onSettled });
  } catch (error) {
    freshness.end(computation);
    throw error;
  }
}
