/**
 * What really happened, as a cache's callers know it, and so what the cache must never answer. Nothing here comes from
 * the cache's code.
 *
 * Times are ticks of one counter. Every id, keys included, names a source, which changes just before each invalidation
 * of the id. So the tick at which a source was read says which version of it a value was made from.
 */

/** One life of a label. A label that is retired and opened again is another generation. */
export interface Generation {
  /** Which life of the cache it belongs to. A drop ends one. */
  readonly life: number;
}

/** One open handle. */
export interface Viewer {
  readonly name: string;
  /** Undefined if it cannot be told, as when the label was retired while it was being opened. */
  readonly generation: Generation | undefined;
  /** When its latest successful `sync()` or open began. */
  syncedAt: number;
}

/** The start of a call, which fixes what its handle has seen. */
export interface Moment {
  readonly viewer: Viewer;
  readonly at: number;
  readonly syncedAt: number;
  /** Whether the call is a `getOrCompute`. */
  readonly isAsking?: boolean;
}

export interface Write {
  /** An overwrite is a `set`, `update`, `delete` or `clear`. */
  readonly kind: 'overwrite' | 'invalidation' | 'reconcile';
  readonly by: Viewer;
  readonly ids: readonly string[];
  readonly isForAllGenerations?: boolean;
  /** The handles in whose process `invalidateOnCommit` was called. Their `getOrCompute` sees it without a sync. */
  readonly isExpectedBy?: (viewer: Viewer) => boolean;
  readonly begin: number;
  end: number;
  /** `local` is a removal that a retired handle refused, and so made in its own memory only. */
  outcome: 'unknown' | 'acknowledged' | 'refused' | 'local';
}

/** A value or an error, from the moment that somebody began to make it. */
export interface Made {
  readonly name: string;
  readonly key: string;
  readonly by: Viewer;
  /** When its callback began and returned. */
  readonly begin: number;
  end: number;
  readonly sources: { id: string; at: number; isDeclared: boolean }[];
  /** The values and errors that it got from the cache. */
  readonly inputs: Made[];
  /** The `set` or `update` that stores it. */
  write?: Write;
  /** The cache cannot know when the value of a `set` was made, so only an invalidation after the write counts. */
  isPlain?: boolean;
  /** Its callback called `skipStore`, was told to stop, or ran again. */
  isUnwanted?: boolean;
  fingerprint?: string | undefined;
  expiresAtMs: number;
}

export class Truth {
  readonly writes: Write[] = [];
  /** By the text of a value, or by the error. */
  readonly made = new Map<unknown, Made>();
  /** One line for each event, which begins with its tick. */
  readonly account: string[] = [];
  /** When `getOrCompute` was last called for each key. */
  readonly askedAt = new Map<string, number>();
  /** The ids that have been passed to `invalidateOnCommit`. */
  readonly idsOnCommit = new Set<string>();
  /** When `carryOver` was first called. */
  carriedAt = Infinity;
  #now = 0;
  #names = 0;

  tick(): number {
    return ++this.#now;
  }

  /** Adds a line to the account, and returns its tick. */
  say(who: string, what: string): number {
    this.account.push(`${this.tick()} ${who}: ${what}`);
    return this.#now;
  }

  /** Starts a value or an error, for a call that read the sources of its key and of `declared` at the tick `calledAt`. */
  start(key: string, by: Viewer, calledAt: number, declared: readonly string[] = []): Made {
    const [name, begin] = [`${key}#${++this.#names}`, this.tick()];
    // A call that has to ask how a transaction ended counts, for that transaction's ids, as beginning with the answer.
    const readAt = (id: string) => (this.idsOnCommit.has(id) ? begin : calledAt);
    const sources = [key, ...declared].map((id, index) => ({ id, at: readAt(id), isDeclared: index > 0 }));
    return { name, key, by, begin, end: calledAt, sources, inputs: [], expiresAtMs: Infinity };
  }

  /** Whether `viewer` may yet hear from the log of an invalidation of anything that `made` comes from. */
  isAboutToHear(viewer: Viewer, made: Made): boolean {
    const isUnheard = ({ by, begin, end }: Write) =>
      by === viewer ? begin < made.begin && end > made.end : end > viewer.syncedAt;
    return this.writes.some((write) => isUnheard(write) && staleChain(made, { ...write, begin: Infinity }));
  }

  /** Why a call that began at `moment` must not be answered with `made`, if there is a reason. */
  objection(made: Made, moment: Moment): string | undefined {
    const { viewer } = moment;
    const isCarried = viewer.generation && made.by.generation && viewer.generation !== made.by.generation;
    if (isCarried && this.carriedAt === Infinity) return 'belongs to another generation';
    const atCarry = { viewer: { ...made.by }, at: this.carriedAt, syncedAt: this.carriedAt };
    for (const write of this.writes) {
      const isSeen = hasSeen(moment, write);
      const chain = (isSeen || (isCarried && hasSeen(atCarry, write))) && staleChain(made, write);
      if (chain) return `is stale since ${write.begin}: ${chain}`;
      if (isSeen && !isCarried && overwrites(write, made)) return `was overwritten at ${write.begin}`;
    }
    const { write } = made;
    if (write?.outcome === 'refused' && (write.by !== viewer || write.end < moment.at)) return 'was refused';
    return undefined;
  }
}

/** A handle has seen a write once its own call has ended, or a `sync()` begun after another's has. */
function hasSeen({ viewer, at, syncedAt, isAsking }: Moment, write: Write): boolean {
  const { by, end, outcome, isForAllGenerations } = write;
  if (by === viewer) return end < at && (outcome === 'acknowledged' || outcome === 'local');
  if (outcome !== 'acknowledged' || end > (isAsking && write.isExpectedBy?.(viewer) ? at : syncedAt)) return false;
  if (isForAllGenerations) return by.generation?.life === viewer.generation?.life;
  return by.generation !== undefined && by.generation === viewer.generation;
}

/** Whether `first` surely took effect before `second`, if both did. One handle's writes take effect in order. */
function precedes(first: Write, second: Pick<Write, 'by' | 'begin'>): boolean {
  return first.outcome !== 'unknown' && (first.by === second.by ? first.begin : first.end) < second.begin;
}

function overwrites(write: Write, made: Made): boolean {
  if (write.kind !== 'overwrite' || !write.ids.includes(made.key)) return false;
  return made.write ? precedes(made.write, write) : made.begin < write.begin;
}

/** How `made` comes from the state of a source before `write` invalidated it, if it does. */
export function staleChain(made: Made, write: Omit<Write, 'end' | 'outcome'>, isBeneath = false): string | undefined {
  if (write.kind === 'overwrite' || (made.isPlain && made.write && !precedes(made.write, write))) return undefined;
  for (const { id, at, isDeclared } of made.sources) {
    // A reconcile counts an entry's own key, and what was declared beneath it.
    const counts = write.kind === 'invalidation' || isDeclared || (!isBeneath && id === made.key);
    if (counts && at < write.begin && write.ids.includes(id)) return `${made.name} <- ${id} as at ${at}`;
  }
  for (const input of made.inputs) {
    const chain = staleChain(input, write, true);
    if (chain) return `${made.name} <- ${chain}`;
  }
  return undefined;
}
