import { quote, VarveError } from '@varve/base';
import type { StoredShard } from '../log/stored-shard.ts';
import type { PartMissing } from '../part/part.ts';
import { partsOf } from '../state/state.ts';

/**
 * Whether a part that was not found is damage, which it is if the primary's latest state still links the part.
 * Otherwise the read can start again from the machine's state.
 *
 * A standby may link a part that compaction has since replaced and GC deleted, and a standby cannot tell how far behind
 * it is. So on a standby this waits for a state without the part, and at the deadline throws `Unavailable`.
 */
export async function isReallyMissing(
  { backends, machine }: StoredShard,
  { blob }: PartMissing,
  signal?: AbortSignal,
): Promise<boolean> {
  for (const backoff = backends.backoff(); ; await backoff.pause(signal)) {
    const { batches } = await machine.sync(signal);
    if (!partsOf(batches).some((part) => part.blob === blob)) return false;
    if (!backends.consensus.mayLag?.(machine.name)) return true;
    if (backoff.mayRetry()) continue;
    throw new VarveError(
      'Unavailable',
      `The standby still lists part ${blob} of shard ${quote(machine.name)}, which ${quote(backends.blobs.location)} ` +
        'does not have. Let it catch up. If it is not behind, check the blob store with `cache-admin verify` on the primary.',
    );
  }
}
