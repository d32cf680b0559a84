import type { Machine } from '../log/machine.ts';
import type { Change } from '../state/change.ts';
import { settingRetainMs } from '../state/history.ts';
import { advancingSince } from '../state/since.ts';
import type { Retain, ShardState } from '../state/state.ts';

/** A setting that is undefined stays as it is stored. */
export interface SettingsRequest {
  readonly retain?: Retain | undefined;
  readonly retainMs?: number | null | undefined;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Stores the settings that differ from the shard's, unless the store is read-only. They take one commit, since a new
 * `retain` by itself could give up history that a new `retainMs` is to keep.
 */
export async function storeSettings(machine: Machine, { retain, retainMs, signal }: SettingsRequest): Promise<void> {
  const { access, gcDelayMs } = machine.backends;
  const command = (state: ShardState, nowMs: number): Change | undefined => {
    const settings = { retain: retain ?? state.retain, gcDelayMs: gcDelayMs ?? state.gcDelayMs };
    const history = settingRetainMs(state, retainMs, nowMs);
    const isStored = !history && settings.retain === state.retain && settings.gcDelayMs === state.gcDelayMs;
    return isStored ? undefined : advancingSince(state, { settings, ...history });
  };
  if (access !== 'read' && command(machine.state, machine.nowMs())) await machine.commit(command, { signal });
}
