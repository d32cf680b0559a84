import { invalid, quote, VarveError } from '@varve/base';
import type { Change } from './change.ts';
import { advancingSince, HISTORY_HOLD, heldSince, movedHold } from './since.ts';
import type { CriticalHold, ShardState } from './state.ts';

/** Something that keeps `since` from moving. */
export interface HoldInfo {
  /** A reader's hold lapses with its lease; a critical hold never does. */
  readonly kind: 'reader' | 'critical';
  /** A critical hold's name, or a reader's lease id. `cache-admin release` takes either. */
  readonly name: string;
  /** The earliest time that the hold keeps readable. `Infinity` if the hold has given up all history. */
  readonly since: number;
  readonly createdAtMs: number;
  /** A reader's host and process id. */
  readonly owner?: string;
  /** When a reader's lease lapses unless it is renewed. */
  readonly expiresAtMs?: number;
}

/** The readers' holds and the users' critical holds, lowest `since` first. */
export function holdsOf(state: ShardState): HoldInfo[] {
  const holds: HoldInfo[] = [];
  for (const [name, { since, createdAtMs }] of state.holds) {
    if (name !== HISTORY_HOLD) holds.push({ kind: 'critical', name, since, createdAtMs });
  }
  for (const [name, { since, createdAtMs, owner, expiresAtMs }] of state.leases) {
    if (since !== undefined) holds.push({ kind: 'reader', name, since, createdAtMs, owner, expiresAtMs });
  }
  return holds.sort((a, b) => a.since - b.since).map((hold) => ({ ...hold, since: heldSince(hold.since) }));
}

/** The time at which a new hold starts. Throws if the shard is finalized. */
export function holdableSince(state: ShardState): number {
  if (state.since !== Infinity) return state.since;
  throw new VarveError(
    'SinceAdvanced',
    `Shard ${quote(state.name)} is finalized, and has nothing left to read or hold.`,
  );
}

export function addHold(state: ShardState, nowMs: number, name: string): Change | undefined {
  if (name === HISTORY_HOLD) throw invalid("A hold's name", 'other than the one that retainMs uses', name);
  if (state.holds.has(name)) return undefined;
  return { holds: [[name, { createdAtMs: nowMs, since: holdableSince(state), token: '' }]] };
}

export function requireHold(state: ShardState, name: string): CriticalHold {
  const hold = state.holds.get(name);
  if (hold) return hold;
  const message = `Shard ${quote(state.name)} has no hold ${quote(name)}: it was released, or never taken.`;
  throw new VarveError('NotFound', message);
}

/** The change that moves a hold and sets its token, or undefined if the token is not the expected one. */
export function downgradeHold(
  state: ShardState,
  name: string,
  request: { expectedToken: string; newToken: string; since: number },
): Change | undefined {
  const hold = requireHold(state, name);
  if (hold.token !== request.expectedToken) return undefined;
  const moved = { ...hold, token: request.newToken, since: movedHold(hold.since, request.since) };
  return advancingSince(state, { holds: [[name, moved]] });
}

/** The change that removes a hold, or undefined if a token is expected and the hold has another. */
export function releaseHold(state: ShardState, name: string, expectedToken?: string): Change | undefined {
  const { token } = requireHold(state, name);
  return (expectedToken ?? token) === token ? advancingSince(state, { holds: [[name, null]] }) : undefined;
}
