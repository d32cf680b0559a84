import type { ShardContext } from '../context.ts';
import { type HoldInfo, releaseHold } from '../state/hold-commands.ts';
import { endLeases } from '../state/lease-commands.ts';

/** Ends a hold, whatever its token or lease, and returns the new `since`. */
export async function release({ machine }: ShardContext, hold: HoldInfo, signal?: AbortSignal): Promise<number> {
  await machine.commit(
    (state) => (hold.kind === 'critical' ? releaseHold(state, hold.name) : endLeases(state, [hold.name])),
    { signal },
  );
  return machine.state.since;
}
