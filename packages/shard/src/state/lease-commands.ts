import { quote, VarveError } from '@varve/base';
import type { Change } from './change.ts';
import { advancingSince, movedHold } from './since.ts';
import { type Lease, overlaps, type ShardState } from './state.ts';

export function requireLease(state: ShardState, id: string): Lease {
  const lease = state.leases.get(id);
  if (lease) return lease;
  throw new VarveError(
    'LeaseExpired',
    `Lease ${id} on shard ${quote(state.name)} has ended: it lapsed, was released, or its batch was already appended. ` +
      'Open a new reader, or write the updates again.',
  );
}

/**
 * Whether a claim that was made or renewed for `claimMs` at most still runs. One that seems to end much further ahead
 * is void, because the store's clock must have gone back.
 */
export function isClaimLive(untilMs: number, nowMs: number, claimMs: number): boolean {
  return untilMs > nowMs && untilMs <= nowMs + 2 * claimMs;
}

/** Adds a lease. A merge's lease ends the leases of the background merges that its claim overlaps. */
export function addLease(state: ShardState, id: string, lease: Lease): Change {
  const wanted = lease.claim;
  const displaced = [...state.leases].filter(
    ([, { claim }]) => wanted && claim && !claim.forced && overlaps(claim, wanted),
  );
  return { leases: [...displaced.map(([other]) => [other, null] as const), [id, lease]] };
}

/** A lapsed lease can be renewed until a commit expires it, because until then it still protects its blobs and hold. */
export function renewLease(state: ShardState, id: string, expiresAtMs: number, since?: number): Change {
  const lease = requireLease(state, id);
  const held = lease.since === undefined ? undefined : movedHold(lease.since, since ?? 0);
  return advancingSince(state, { leases: [[id, { ...lease, expiresAtMs, since: held }]] });
}

export function endLeases(state: ShardState, ids: readonly string[]): Change | undefined {
  const present = ids.filter((id) => state.leases.has(id));
  return present.length > 0 ? advancingSince(state, { leases: present.map((id) => [id, null]) }) : undefined;
}

/** Ends the leases that have lapsed by `nowMs`. A lapsed lease protects its blobs until this change is committed. */
export function expireLeases(state: ShardState, nowMs: number): Change | undefined {
  const lapsed = [...state.leases].flatMap(([id, lease]) => (lease.expiresAtMs <= nowMs ? id : []));
  return endLeases(state, lapsed);
}
