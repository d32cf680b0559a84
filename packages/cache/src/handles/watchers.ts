import { inThisContext, type Task } from '@varve/base';
import type { Entry, RemovalCause } from '../entries/entry.ts';
import { causesIn } from '../entries/note.ts';
import type { GenerationReplica, ShownEvent } from '../replica/generation-replica.ts';
import type { CacheChange } from './options.ts';

/**
 * Tells listeners of each committed change, and of each key that stops being found without one: by expiry, by a pending
 * invalidation, or because its write failed. It remembers which keys they take to be there, so they hear of a loss once.
 */
export class Watchers {
  readonly #replica: GenerationReplica;
  readonly #listeners = new Set<(change: CacheChange) => void>();
  readonly #expiry: Task;
  /** Undefined while there is no listener. */
  #found: Set<string> | undefined;
  /** The keys that may have come or gone since the last event, each with the entry that did. */
  #unsure = new Map<string, Entry>();

  constructor(replica: GenerationReplica) {
    this.#replica = replica;
    this.#expiry = replica.scheduler.add({ run: () => this.#tell({ changes: [], note: undefined }) });
    replica.observe((event) => this.#tell(event));
    replica.visible.onChange = (entry): void => {
      if (!this.#found) return;
      this.#unsure.set(entry.key, entry);
      this.#expiry.runIn(0);
    };
  }

  add(listener: (change: CacheChange) => void): () => void {
    const { visible, clock, options } = this.#replica;
    const call = inThisContext(async (change: CacheChange) => listener(change));
    const tell = (change: CacheChange): void => void call(change).catch(options.report);
    if (!this.#found) {
      visible.expire(clock.nowMs());
      this.#found = new Set(
        [...visible.stored.all(), ...visible.all()].flatMap(({ key, isDead }) => (isDead ? [] : key)),
      );
      this.#scheduleExpiry();
    }
    this.#listeners.add(tell);
    return (): void => {
      if (this.#listeners.delete(tell) && this.#listeners.size === 0) this.#found = undefined;
    };
  }

  #tell({ changes, note }: ShownEvent): void {
    const found = this.#found;
    if (!found) return;
    const { visible, clock } = this.#replica;
    const causeOf = causesIn(note, clock.nowMs());
    const events: CacheChange[] = [];
    const gone = (key: string, cause: RemovalCause): void => {
      if (found.delete(key)) events.push({ type: 'delete', key, cause });
    };
    visible.expire(clock.nowMs());
    const unsure = this.#unsure;
    this.#unsure = new Map();
    for (const { key, before, after } of changes) {
      if (after) events.push({ type: 'set', key });
      if (after) found.add(key);
      else if (before) gone(key, before.cause ?? causeOf(before));
      if (!unsure.has(key)) unsure.set(key, (after ?? before) as Entry);
    }
    for (const [key, entry] of unsure) {
      const [shown, stored] = [visible.get(key), visible.stored.get(key)];
      if (shown && !shown.isDead) {
        if (!found.has(key) && shown === stored) events.push({ type: 'set', key });
        found.add(key);
      }
      // A queued removal that hides a stored entry is told of when it commits.
      else if (shown || !stored || stored.isDead) gone(key, (shown ?? entry).cause ?? causeOf(entry));
    }
    this.#scheduleExpiry();
    for (const event of events) for (const listener of this.#listeners) listener(event);
  }

  #scheduleExpiry(): void {
    const { visible, clock } = this.#replica;
    if (visible.nextExpiryMs < Infinity) this.#expiry.runIn(Math.max(1, visible.nextExpiryMs - clock.nowMs()));
  }
}
