import type { StoredShard } from '../log/stored-shard.ts';
import type { Change } from '../state/change.ts';
import { type HoldInfo, holdsOf, releaseHold } from '../state/hold-commands.ts';
import { endLeases } from '../state/lease-commands.ts';
import { sinceLimit } from '../state/since.ts';
import type { ShardState } from '../state/state.ts';

/** Ends a hold, whatever its token or lease, and gives up the history that no other hold keeps. Returns `since`. */
export async function release({ machine }: StoredShard, hold: HoldInfo, signal?: AbortSignal): Promise<number> {
  const command = (state: ShardState): Change | undefined => {
    const change = hold.kind === 'critical' ? releaseHold(state, hold.name) : endLeases(state, [hold.name]);
    // Under `retain: 'holds'`, the end of the last hold would by itself leave `since` where it is.
    return change && holdsOf(state).length === 1
      ? { ...change, since: Math.max(state.since, sinceLimit(state)) }
      : change;
  };
  await machine.commit(command, { signal });
  return machine.state.since;
}
