// What `retainMs` stores, and the changes that keep it up to date.
//
// Varve 0.2 knows nothing of it, so it is made of things that 0.2 carries along and honours: the setting and the marks
// are names in `meta`, and a critical hold keeps the history.
import { checkInteger } from '@varve/base';
import type { Change, Edits } from './change.ts';
import { advancingSince, HISTORY_HOLD, latestTime } from './since.ts';
import type { Meta, ShardState } from './state.ts';

const SETTING = 'retainMs';
const MARK_PREFIX = 'time/';
const MOST_MARKS = 800;
/** The newest marks are never thinned out. */
const EXACT_MARKS = 400;

/**
 * Says that the time `ts` had been committed when the database's clock showed `atMs`. The clock is read after the
 * commit, because a writer can stall for any length of time between reading a clock and committing.
 */
export interface Mark {
  readonly ts: number;
  readonly atMs: number;
}

const NO_MARK: Mark = { ts: -1, atMs: -Infinity };
const parsedMarks = new WeakMap<Meta, readonly Mark[]>();

export function checkRetainMs(value: unknown): void {
  if (value !== undefined && value !== null) checkInteger('retainMs', value);
}

/** A finalized shard keeps no history, although Varve 0.2 leaves the setting in place when it finalizes one. */
export function retainMsOf({ meta, since }: ShardState): number | undefined {
  const stored = meta.get(SETTING);
  return stored === undefined || since === Infinity ? undefined : Number(stored);
}

/** In order of `ts`, which is also the order of `atMs`. */
export function marksOf({ meta }: ShardState): readonly Mark[] {
  const marks =
    parsedMarks.get(meta) ??
    [...meta]
      .filter(([name]) => name.startsWith(MARK_PREFIX))
      .map(([name, atMs]) => ({ ts: Number(name.slice(MARK_PREFIX.length)), atMs: Number(atMs) }))
      .sort((a, b) => a.ts - b.ts);
  parsedMarks.set(meta, marks);
  return marks;
}

/** For a copy of a shard, which has none of the original's history. */
export function withoutMarks(meta: Meta): Meta {
  return new Map([...meta].filter(([name]) => !name.startsWith(MARK_PREFIX)));
}

/** The setting, and the earliest time that is both readable and dated. Undefined if the shard has no `retainMs`. */
export function historyOf(state: ShardState): { retainMs: number; oldest: Mark | undefined } | undefined {
  const retainMs = retainMsOf(state);
  return retainMs === undefined ? undefined : { retainMs, oldest: marksOf(state).find(({ ts }) => ts >= state.since) };
}

/** If there is no mark, one that is earlier than any. */
export function lastMarkOf(state: ShardState): Mark {
  return marksOf(state).at(-1) ?? NO_MARK;
}

/** Whether a time has been committed since the last mark. */
export function isUnmarked(state: ShardState): boolean {
  return latestTime(state) > lastMarkOf(state).ts;
}

/**
 * `marks` with `mark` at the end, unless it says nothing new. A clock that has gone back would date a commit before
 * earlier ones, so no mark is added until the clock has passed the last mark again.
 */
export function withMark(marks: readonly Mark[], mark: Mark): readonly Mark[] {
  const last = marks.at(-1) ?? NO_MARK;
  return mark.ts > last.ts && mark.atMs >= last.atMs ? [...marks, mark] : marks;
}

/** The last time that was surely committed by `atMs`. A mark of that very millisecond may be of a later instant. */
export function timeBy(marks: readonly Mark[], atMs: number): number | undefined {
  return marks.findLast((mark) => mark.atMs < atMs)?.ts;
}

/** The edits that store `retainMs`, or remove it if it is null. Undefined if there is nothing to change. */
export function settingRetainMs(
  state: ShardState,
  retainMs: number | null | undefined,
  nowMs: number,
): Pick<Change, 'meta' | 'holds'> | undefined {
  if (retainMs === undefined || state.since === Infinity) return undefined;
  const isStored = retainMs === (retainMsOf(state) ?? null);
  const isHeld = state.holds.has(HISTORY_HOLD);
  if (retainMs === null)
    return isStored
      ? undefined
      : { meta: [[SETTING, null], ...removing(marksOf(state))], holds: [[HISTORY_HOLD, null]] };
  if (isStored && isHeld) return undefined;
  return { meta: [[SETTING, String(retainMs)]], holds: isHeld ? undefined : holding(state.since, nowMs) };
}

/** Adds the mark, and gives up the history that `retainMs` no longer covers at the mark's moment. */
export function marking(state: ShardState, mark: Mark): Change | undefined {
  const retainMs = retainMsOf(state);
  if (retainMs === undefined) return undefined;
  const stored = marksOf(state);
  const marks = withMark(stored, mark);
  const hold = state.holds.get(HISTORY_HOLD);
  const held = Math.max(hold?.since ?? state.since, timeBy(marks, mark.atMs - retainMs) ?? 0);
  if (marks === stored && held === hold?.since) return undefined;

  const change = advancingSince(state, { holds: held === hold?.since ? undefined : holding(held, mark.atMs) });
  const since = change.since ?? state.since;
  const readable = marks.filter(({ ts }) => ts >= since);
  const dropped = [...stored.filter(({ ts }) => ts < since), ...surplusOf(readable, held, mark.atMs)];
  const added = marks === stored ? [] : [[MARK_PREFIX + mark.ts, String(mark.atMs)] as const];
  return { ...change, meta: [...added, ...removing(dropped)] };
}

/**
 * The mark to drop, if there are too many. It is the one whose neighbours are closest for their age, so the gaps grow
 * in proportion to age. The mark at `held` stays, since `timeAt` needs it for the earliest dates that are retained.
 */
function surplusOf(marks: readonly Mark[], held: number, nowMs: number): Mark[] {
  if (marks.length <= MOST_MARKS) return [];
  let least = { mark: marks[1], gap: Infinity };
  for (let index = 1; index < marks.length - EXACT_MARKS; index++) {
    const [before, mark, after] = marks.slice(index - 1, index + 2);
    const gap = (after.atMs - before.atMs) / Math.max(1, nowMs - after.atMs);
    if (gap < least.gap && mark.ts !== held) least = { mark, gap };
  }
  return [least.mark];
}

/** The hold counts as taken when it last moved, or the `cache-admin` of Varve 0.2 would show it as long abandoned. */
function holding(since: number, nowMs: number): Change['holds'] {
  return [[HISTORY_HOLD, { createdAtMs: nowMs, since, token: SETTING }]];
}

function removing(marks: readonly Mark[]): Edits<string> {
  return marks.map(({ ts }) => [MARK_PREFIX + ts, null]);
}
