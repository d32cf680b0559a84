import { VarveError } from '@varve/base';
import type { Entry } from '../entries/entry.ts';
import { deleting, invalidating, type Removal, type Remover } from '../entries/removal.ts';
import type { Staleness } from '../entries/staleness.ts';
import { Effect } from '../entries/visible-entries.ts';
import type { WriteEvents } from '../freshness/freshness.ts';
import type { Write } from '../writes/write-queue.ts';
import type { GenerationReplica } from './generation-replica.ts';

/** Removing more entries than this could take longer to plan than the log's lock lasts. */
const MOST_AT_ONCE = 150_000;
const STEP_ENTRIES = 50_000;

/**
 * One call of `delete`, `clear`, `invalidate` or `reconcile`. It hides what it reaches at once, and removes that in one
 * commit. Beside other writers, a very large removal first takes most of its entries away in steps.
 */
export class QueuedRemoval {
  /** Whether the removal was carried out in memory alone. */
  wasRetired = false;
  readonly #replica: GenerationReplica;
  readonly #remover: Remover;
  readonly #shown: Removal;
  #events: WriteEvents | undefined;

  constructor(replica: GenerationReplica, remover: Remover) {
    this.#replica = replica;
    this.#remover = remover;
    this.#shown = remover(replica.visible);
  }

  /** Resolves to the keys of the live entries removed. `idsForAll` are invalidated in all other generations too. */
  async submit(isUrgent: boolean, idsForAll?: readonly string[]): Promise<string[]> {
    const { queue, freshness } = this.#replica;
    const { removed, stale } = this.#shown;
    const stepKeys: string[][] = [];
    const steps = this.#steps().map((remover) => this.#write(remover, (keys) => keys && stepKeys.push(keys)));
    const effects = removed.map((key) => new Effect(key));
    const last = this.#write(this.#remover, () => this.#events?.settled(), idsForAll);
    const written = queue.submit({ ...last, effects, steps, isUrgent });
    this.#events = freshness.queued({ kind: 'removal', effects, stale });
    try {
      const keys = await written;
      return stepKeys.length > 0 ? [...new Set([...stepKeys.flat(), ...keys])] : keys;
    } catch (cause) {
      if (stepKeys.length === 0) throw cause;
      const message = `Only some of ${removed.length} entries are known to have been removed. Make the call again.`;
      throw new VarveError('OutcomeUnknown', message, { cause });
    }
  }

  /** The last entries reached go first, so that a step seldom has dependents to take along. */
  #steps(): Remover[] {
    const { visible, hasOtherWriters, isRetired } = this.#replica;
    const { removed, stale } = this.#shown;
    if (removed.length <= MOST_AT_ONCE || !hasOtherWriters || isRetired) return [];
    const removing = stale.dependencies ? invalidating : deleting;
    const steps: Remover[] = [];
    for (let end = removed.length; end > STEP_ENTRIES; end -= STEP_ENTRIES) {
      const shown = removed.slice(end - STEP_ENTRIES, end).map((key) => visible.get(key) as Entry);
      // An entry that has been written again may be out of the removal's reach, so it is left to the last commit.
      steps.push((entries) =>
        removing(shown.flatMap((each) => (entries.get(each.key) === each ? each.key : [])))(entries),
      );
    }
    return steps;
  }

  /** `onSettled` is given the keys removed, or nothing if the write failed. */
  #write(remover: Remover, onSettled: (keys?: string[]) => void, idsForAll?: readonly string[]): Write<string[]> {
    let stale: Staleness = {};
    let keys: string[] = [];
    return {
      apply: (draft): string[] => {
        const removal = remover(draft);
        ({ stale } = removal);
        this.wasRetired = this.#replica.isRetired;
        this.#events?.planned(stale);
        keys = draft.remove(removal, idsForAll);
        return keys;
      },
      onSettled: (hasFailed): void => {
        this.#events?.planned(stale);
        onSettled(hasFailed ? undefined : keys);
      },
    };
  }
}
