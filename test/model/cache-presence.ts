/** What a cache must have, so that one which misses or drops too much fails too. In doubt, nothing is demanded. */
import { replaces } from './cache-freshness.ts';
import {
  type History,
  hasSeen,
  isPast,
  type Moment,
  mayBeIn,
  mayReach,
  precedes,
  type Span,
  surelyReaches,
  type Value,
  type Viewer,
  type Write,
} from './cache-history.ts';

/** More than the cache adds to the text of one of the model's values, for its key, dependencies and the like. */
const ENTRY_OVERHEAD_BYTES = 130;

/** The ids that a value may rest on, and the values that their keys have had. */
function beneath(history: History, value: Value, roots = value.dependsOn): { ids: Set<string>; links: Value[] } {
  const ids = new Set(roots);
  const links: Value[] = [];
  for (const id of ids) {
    for (const link of history.values) {
      if (link.key !== id || link === value || !mayBeIn(history, link, value.write.by)) continue;
      links.push(link);
      for (const next of link.dependsOn) ids.add(next);
    }
  }
  return { ids, links };
}

function mayHaveDied(history: History, value: Value): boolean {
  return value.flaw === 'undecodable' || value.expires[0] <= history.latestMs.anywhere();
}

function mayEvict(history: History, viewer: Viewer): boolean {
  const maxBytes = viewer.generation?.maxBytes ?? 0;
  if (maxBytes === Infinity) return false;
  const largest = new Map<string, number>();
  for (const value of history.values) {
    const { key, text } = value;
    if (text && mayBeIn(history, value, viewer)) largest.set(key, Math.max(largest.get(key) ?? 0, text.length));
  }
  return [...largest.values()].reduce((sum, bytes) => sum + bytes + ENTRY_OVERHEAD_BYTES, 0) > maxBytes;
}

/** Whether the handle may have missed log entries between `moment` and the tick `until`. */
function mayLoseTrack(history: History, { viewer, syncedAt }: Moment, until: number): boolean {
  const isUnseen = ({ begin, end }: Span) => end > syncedAt && begin < until;
  if (history.upkeep.some(isUnseen)) return true;
  if (!history.isForgetful) return false;
  // Any other handle may sweep away an entry that has died.
  if (history.hasChores || history.values.some((value) => mayHaveDied(history, value))) return true;
  return history.writes.some((write) => write.by !== viewer && isUnseen(write));
}

/** Whether nothing happened during a computation that would excuse the cache from storing its result. */
function wasUndisturbed(history: History, value: Value, assumed: Value[] = []): boolean {
  const { started, write: own, key } = value;
  const { generation } = own.by;
  if (own.outcome !== 'acknowledged' || value.isDiscarded || value.isUnwanted || value.flaw) return false;
  if (!generation || (generation.retirement?.begin ?? Infinity) < own.end) return false;
  if (mayLoseTrack(history, started, own.end)) return false;
  // An invalidation that reaches the key's earlier entry counts as one of the key.
  const { ids, links } = beneath(history, value, [key, ...value.dependsOn]);
  if (beneath(history, value).links.some((link) => mayHaveDied(history, link))) return false;
  return history.writes.every((write) => {
    if (write === own || write.begin > own.end || isPast(write, started) || !mayReach(write, own.by)) return true;
    // One commit may apply several invalidations of all generations, and announce the earlier ones again.
    const announced = write.reachesAllGenerations
      ? history.writes.filter((each) => each.reachesAllGenerations)
      : [write];
    if (!announced.some(({ keys }) => keys.some((id) => ids.has(id)))) return true;
    if (write.by !== own.by || write.keys.includes(key)) return false;
    if (write.kind === 'set') return write.outcome === 'acknowledged' && write.begin < started.at;
    const link = links.find((each) => each.write === write);
    if (write.kind !== 'compute' || !link) return false;
    return assumed.includes(link) || wasUndisturbed(history, link, [...assumed, value]);
  });
}

/** Whether nothing has happened since a computation started that would excuse a second run for the same callers. */
export function isStillWanted(history: History, { started }: Value): boolean {
  const { viewer } = started;
  if (!viewer.generation || viewer.generation.drop || mayLoseTrack(history, started, Infinity)) return false;
  if (history.values.some((value) => value.flaw || mayHaveDied(history, value))) return false;
  return history.writes.every((write) => write.begin === Infinity || isPast(write, started));
}

/** Whether the computation of `other` may have put its result in the place of `value`. */
function mayRecompute(history: History, other: Value, value: Value): boolean {
  if (other.write.begin === Infinity || precedes(other.write, value.write)) return false;
  if (value.write.kind === 'compute' || other.mayRefresh || value.expires[0] <= other.write.by.now()[1]) return true;
  // A removal that hid the value may have failed. The result then shows until its own turn to be committed.
  const { viewer, at } = other.started;
  const wasHiding = ({ by, begin, end, outcome }: Write) =>
    by === viewer && begin < at && end > at && outcome !== 'acknowledged';
  if (other.write.outcome === 'pending' && history.writes.some(wasHiding)) return true;
  return other.fingerprint !== undefined && other.fingerprint !== value.fingerprint;
}

/** Whether nothing but `except` can have taken the value away, if it was stored. */
function survives(history: History, value: Value, except?: Write): boolean {
  const { key, write: own } = value;
  if (value.flaw || value.isUnwanted || value.expires[0] <= history.latestMs.database() || own.by.generation?.drop)
    return false;
  const threats = history.writes.filter(
    (write) =>
      write !== own &&
      write !== except &&
      write.kind !== 'compute' &&
      write.outcome !== 'refused' &&
      mayReach(write, own.by) &&
      !(write.isPosted ? isPast(write, value.started) : precedes(write, own)),
  );
  if (threats.some((write) => write.keys.includes(key))) return false;
  const rivals = history.values.filter((other) => other.key === key && other !== value);
  if (
    rivals.some(
      (other) => other.write.kind === 'compute' && mayReach(other.write, own.by) && mayRecompute(history, other, value),
    )
  )
    return false;
  const { ids, links } = beneath(history, value);
  // Until it is committed, an invalidation also hides a key that it reached through the key's earlier entry.
  // A posted one drops a write of such a key that is still queued.
  const reaches = ({ kind, keys, outcome, isPosted }: Write) =>
    kind === 'invalidate' &&
    keys.some((id) => (outcome === 'pending' || isPosted ? beneath(history, value, [key, ...ids]).ids : ids).has(id));
  if (threats.some(reaches)) return false;
  // A link that has dependencies takes its dependents along when it goes by itself, or a computation replaces it.
  const isReplaced = (link: Value) =>
    history.values.some(
      (other) =>
        other.key === link.key &&
        other !== link &&
        other.write.kind === 'compute' &&
        !isPast(other.write, value.started) &&
        mayRecompute(history, other, link),
    );
  if (links.some((link) => link.dependsOn.length > 0 && (mayHaveDied(history, link) || isReplaced(link)))) return false;
  return !mayEvict(history, own.by);
}

export function isStored(history: History, value: Value, except?: Write): boolean {
  if (value.write.outcome !== 'acknowledged' || !survives(history, value, except)) return false;
  return value.write.kind !== 'compute' || wasUndisturbed(history, value);
}

/** The value that a lookup of `key` must find now. */
export function mustShow(history: History, key: string, moment: Moment): Value | undefined {
  const { viewer } = moment;
  const retirement = viewer.generation?.retirement;
  if (retirement && (history.isForgetful || viewer.wasTroubled(0))) return undefined;
  // A retired handle keeps what it had, unless it cannot tell what it has missed.
  if (retirement && history.upkeep.some((span) => span !== retirement && span.end > retirement.begin)) return undefined;
  return history.values.findLast(
    (value) =>
      value.key === key && value.expires[0] > moment.now[1] && hasSeen(value.write, moment) && isStored(history, value),
  );
}

/** The value that an acknowledged `write` must have found under `key`. */
export function mustHaveFound(history: History, key: string, write: Write): Value | undefined {
  return history.values.findLast(
    (value) =>
      value.key === key &&
      surelyReaches(value.write, write.by) &&
      precedes(value.write, write) &&
      value.expires[0] > write.by.now()[1] &&
      isStored(history, value, write),
  );
}

/** Whether `write`, which began at `moment`, can have found a live entry under `key`. */
export function mayHaveFound(history: History, key: string, write: Write, moment: Moment): boolean {
  return history.values.some(
    (value) =>
      value.key === key &&
      value.text !== undefined &&
      value.write.outcome !== 'refused' &&
      value.expires[1] > moment.now[0] &&
      mayBeIn(history, value, write.by) &&
      (history.carries.length > 0 ||
        !history.writes.some((other) => other !== write && hasSeen(other, moment) && replaces(other, value))),
  );
}
