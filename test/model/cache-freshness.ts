/** What a cache must never answer. */
import {
  carriesInto,
  type History,
  hasSeen,
  isPast,
  type Moment,
  mayReach,
  precedes,
  surelyReaches,
  type Value,
  type Write,
} from './cache-history.ts';

/** Whether an explicit delete or overwrite may have taken `link` away from `value` before the invalidation could follow it. */
function mayBeCut(history: History, value: Value, link: Value, invalidation: Write): boolean {
  // A handle that has yet to hear of a post follows the link only to what is already stored.
  const comesAfter = (write: Write) =>
    precedes(invalidation, write) &&
    surelyReaches(invalidation, write.by) &&
    (!invalidation.isPosted || value.write.end < write.begin);
  return history.writes.some(
    (write) =>
      (write.kind === 'set' || write.kind === 'delete' || (write.kind === 'update' && !write.keepsChain)) &&
      write !== link.write &&
      write.keys.includes(link.key) &&
      write.outcome !== 'refused' &&
      (mayReach(write, link.write.by) || history.carries.length > 0) &&
      !precedes(write, link.write) &&
      !comesAfter(write),
  );
}

/** The chain of keys by which `value` was made from the state of an id before `invalidation`, ending in that id. */
export function staleChain(history: History, value: Value, invalidation: Write): string[] | undefined {
  if (value.base) return staleChain(history, value.base, invalidation);
  // The cache does not know when the value of a plain write was made, so only an invalidation after the write counts.
  if (value.write.kind !== 'compute' && !precedes(value.write, invalidation)) return undefined;
  const { keys: ids, versions = {} } = invalidation;
  const id = ids.find((each) => value.versions[each] < versions[each]);
  if (id !== undefined) return [value.key, id];
  for (const link of value.links) {
    const chain = staleChain(history, link, invalidation);
    if (chain && (ids.includes(link.key) || !mayBeCut(history, value, link, invalidation)))
      return [value.key, ...chain];
  }
  return undefined;
}

/** Whether `write` deleted or overwrote the value, or kept it from being stored. */
export function replaces(write: Write, value: Value): boolean {
  if (write === value.write || write.kind === 'compute' || !write.keys.includes(value.key)) return false;
  if (value.write.kind !== 'compute') return precedes(value.write, write);
  return value.started.at < write.begin;
}

/** Whether the value's own generation had invalidated it by the tick `at`, and it cannot have been copied before. */
function wasGoneBy(history: History, value: Value, at: number): boolean {
  if (history.carries.some(({ begin }) => begin < at)) return false;
  return history.writes.some(
    (write) =>
      write.kind === 'invalidate' &&
      write.outcome === 'acknowledged' &&
      write.end < at &&
      surelyReaches(write, value.write.by) &&
      staleChain(history, value, write),
  );
}

/** Why a call that began at `moment` must not be answered with `value`, if there is a reason. */
export function objectionTo(history: History, value: Value, moment: Moment): string | undefined {
  const { viewer } = moment;
  const { write } = value;
  const carries = surelyReaches(write, viewer) ? [] : carriesInto(history, viewer);
  for (const other of history.writes) {
    if (other.kind === 'compute' || !hasSeen(other, moment)) continue;
    const chain = other.kind === 'invalidate' && staleChain(history, value, other);
    if (chain) return `is stale, by the chain ${chain.join(' <- ')}`;
    const mayComeBack = carries.some(({ end }) => end > other.begin);
    if (!mayComeBack && replaces(other, value)) return `is from before an acknowledged ${other.kind} of its key`;
  }
  if (value.isDiscarded) return 'came after its computation was given up on';
  if (!mayReach(write, viewer) && carries.every((carry) => wasGoneBy(history, value, carry.begin)))
    return 'belongs to another generation, and was not there to be carried over';
  const droppedAt = viewer.generation?.drop?.end ?? Infinity;
  // Callers of a dropped cache still share a computation that began after the drop, until its first caller has the result.
  const isSharedAfterDrop = write.kind === 'compute' && droppedAt < value.started.at && moment.at <= write.end;
  if (write.begin < moment.at && droppedAt < moment.syncedAt && !isSharedAfterDrop) return 'belongs to a dropped cache';
  if (write.outcome === 'refused' && (write.by !== viewer || isPast(write, moment))) return 'was refused';
  return undefined;
}

/** The same for an answer that was looked up, and not taken from a computation that the caller waited for. */
export function objectionToHit(history: History, value: Value, moment: Moment): string | undefined {
  if (value.isUnwanted) return 'was not to be stored';
  if (value.flaw) return `is ${value.flaw}`;
  if (value.expires[1] <= moment.now[0]) return 'has expired';
  const { key, write: own, started } = value;
  const overtakes = (write: Write) =>
    (write.decidedAt ?? 0) > started.at &&
    write.keys.includes(key) &&
    surelyReaches(write, own.by) &&
    hasSeen(write, moment);
  if (own.kind === 'compute' && history.carries.length === 0 && history.writes.some(overtakes))
    return 'is from before an acknowledged update of its key';
  return objectionTo(history, value, moment);
}
