import { VarveError } from '@varve/base';
import type { Entry } from '../entries/entry.ts';
import type { Staleness } from '../entries/note.ts';
import { deleting, invalidating, type Removal, type Remover } from '../entries/removal.ts';
import { Effect } from '../entries/visible-entries.ts';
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
  readonly #hidden: ReadonlySet<string>;
  readonly #calledAt: number;

  constructor(replica: GenerationReplica, remover: Remover) {
    this.#replica = replica;
    this.#remover = remover;
    this.#shown = remover(replica.visible);
    this.#hidden = new Set(this.#shown.removed);
    this.#calledAt = replica.freshness.now;
  }

  /** Resolves to the keys of the live entries removed. `idsForAll` are invalidated in all other generations too. */
  async submit(isUrgent: boolean, idsForAll?: readonly string[]): Promise<string[]> {
    const { queue, freshness } = this.#replica;
    const { removed, stale } = this.#shown;
    const stepKeys: string[][] = [];
    const steps = this.#steps().map((remover) => this.#write(remover, [], (keys) => stepKeys.push(keys)));
    const effects = removed.map((key) => new Effect(key));
    const written = queue.submit({
      ...this.#write(this.#remover, removed, undefined, idsForAll),
      effects,
      steps,
      isUrgent,
    });
    freshness.queued(stale);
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
    const { visible, hasRivals, isRetired } = this.#replica;
    const { removed, stale } = this.#shown;
    if (removed.length <= MOST_AT_ONCE || !hasRivals || isRetired) return [];
    const removing = stale.dependencies ? invalidating : deleting;
    const steps: Remover[] = [];
    for (let end = removed.length; end > STEP_ENTRIES; end -= STEP_ENTRIES) {
      const shown = removed.slice(end - STEP_ENTRIES, end).map((key) => visible.get(key) as Entry);
      // An entry that has been written again may be out of the removal's reach, so it is left to the last commit.
      steps.push((entries) =>
        removing(shown.flatMap((each) => (entries.get(each.id) === each ? each.id : [])))(entries),
      );
    }
    return steps;
  }

  /** `shownAgain` are the keys that stop being hidden when the write settles. */
  #write(
    remover: Remover,
    shownAgain: readonly string[],
    onDone?: (keys: string[]) => void,
    idsForAll?: readonly string[],
  ): Write<string[]> {
    const replica = this.#replica;
    const { freshness } = replica;
    let stale: Staleness = {};
    let present: readonly string[] = [];
    let spared: readonly string[] = [];
    let keys: string[] = [];
    // An entry that was not hidden at the call, such as one that another process had just stored, can be read until
    // the commit. If any entry was lost meanwhile, something may rest on the ids by a way that the commit does not see.
    const markLate = (): void => {
      const { dependencies, live } = stale;
      if (!dependencies) return;
      if (freshness.hasLostSince(this.#calledAt)) freshness.committed({ dependencies, live });
      else freshness.committed({ dependencies: present.filter((key) => !this.#hidden.has(key)) });
    };
    return {
      apply: (draft): string[] => {
        const removal = remover(draft);
        ({ stale } = removal);
        present = stale.dependencies?.filter((id) => draft.get(id) ?? replica.stored.entries.has(id)) ?? [];
        this.wasRetired = replica.isRetired;
        markLate();
        keys = draft.remove(removal, idsForAll);
        spared = shownAgain.filter((key) => draft.get(key));
        return keys;
      },
      onSettled: (hasFailed): void => {
        markLate();
        // These keys were written before the removal could reach them. What was computed while they were hidden gives way.
        if (spared.length > 0) freshness.committed({ keys: spared });
        if (!hasFailed) onDone?.(keys);
      },
    };
  }
}
