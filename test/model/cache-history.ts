/**
 * What really happened to a cache, as its callers know it: which calls were made and when, how they ended, and what
 * each value was made from. Nothing here comes from the cache's code. Times are ticks of one counter.
 */

/** A time in milliseconds, as far as it can be told. */
export type Range = readonly [earliest: number, latest: number];

/** One life of a label. A label that is retired and opened again is another generation. */
export interface Generation {
  readonly label: string;
  readonly maxBytes: number;
  /** The highest that it has been opened with. */
  order?: number | undefined;
  /** The call that retired it, or may have. */
  retirement?: Span;
  /** The call that dropped its cache. */
  drop?: Span;
}

/** One open handle. */
export interface Viewer {
  readonly name: string;
  /** Undefined if it cannot be told, as when the label was retired while it was being opened. */
  generation: Generation | undefined;
  readonly readOnly: boolean;
  /** The default that it was opened with. */
  readonly ttlMs?: number | undefined;
  /** When its latest successful `sync()` or open began. */
  syncedAt: number;
  isClosed: boolean;
  /** The time that it goes by. */
  now(): Range;
  /** Whether a request of its process has failed or been held up for long, since that tick. */
  wasTroubled(since: number): boolean;
}

export interface Span {
  begin: number;
  /** Infinity for as long as the call may yet take effect. */
  end: number;
}

/** The start of a call on a handle, which fixes what the handle has been shown. */
export interface Moment {
  readonly viewer: Viewer;
  readonly at: number;
  readonly syncedAt: number;
  readonly now: Range;
}

/** A call that changes entries, or the storing of a computed result. */
export interface Write extends Span {
  readonly kind: 'set' | 'update' | 'delete' | 'compute' | 'invalidate';
  readonly by: Viewer;
  /** For an invalidation, the ids. */
  readonly keys: readonly string[];
  /** `local` is a removal that a retired handle refused, and so made in its own memory only. */
  outcome: 'pending' | 'acknowledged' | 'refused' | 'local' | 'unknown';
  /** For an invalidation, the version to which each id's source had just changed. */
  readonly versions?: Readonly<Record<string, number>>;
  readonly reachesAllGenerations?: boolean | undefined;
  /** An invalidation in an application's own transaction, which no handle knows of until it reads the inbox. */
  readonly isPosted?: boolean;
  /** For an update, that it left the entry's dependencies as they were. */
  keepsChain?: boolean;
  /** For an update, when its callback last ran. */
  decidedAt?: number;
}

/** A value, from the moment that somebody began to make it. */
export interface Value {
  readonly key: string;
  readonly started: Moment;
  /** Its `begin` is Infinity while a computation still runs. */
  readonly write: Write;
  /** The value itself, which no other value equals. */
  text?: string;
  /** The version of each source that it read. */
  readonly versions: Record<string, number>;
  /** The cached values that it was made from, and whose keys it declared. */
  links: Value[];
  /** The value that an update changed, and whose dependencies it kept. */
  base?: Value | undefined;
  dependsOn: string[];
  fingerprint: string | undefined;
  expires: Range;
  /** When it was computed, if that was with `refreshAfterMs`. */
  made?: Range;
  flaw?: 'unstorable' | 'undecodable' | undefined;
  /** The cache must not store it. */
  isUnwanted?: boolean;
  /** Its computation was given up on, so nobody may get it. */
  isDiscarded?: boolean;
  /** Its computation may replace a live entry. */
  mayRefresh?: boolean;
  /** Its computation is to be the only one in the fleet. */
  isExclusive?: boolean | undefined;
  /** Whether a timeout or a caller's signal may have ended its computation. */
  mayBeGivenUp?(): boolean;
}

export class History {
  readonly writes: Write[] = [];
  readonly values: Value[] = [];
  /** Calls other than writes that add to the log or cut it short: opening, retiring, compacting. */
  readonly upkeep: Span[] = [];
  /** The calls of `carryOver`. */
  readonly carries: (Span & { readonly by: Viewer })[] = [];
  /** Whether handles make commits of their own accord, as for claims and for invalidations of all generations. */
  hasChores = false;
  /** Whether a handle can miss log entries just by lagging, as with a short log or background merges. */
  isForgetful = false;
  /** The latest time that the database's clock, and that any clock, has shown. */
  readonly latestMs: { database(): number; anywhere(): number };
  readonly fail: (problem: string) => void;
  /** Set to keep an account of the run. */
  lines: string[] | undefined;
  #tick = 0;
  readonly #versions = new Map<string, number>();
  readonly #byText = new Map<string, Value>();

  constructor(latestMs: History['latestMs'], fail: History['fail']) {
    this.latestMs = latestMs;
    this.fail = fail;
  }

  tick(): number {
    return ++this.#tick;
  }

  moment(viewer: Viewer): Moment {
    return { viewer, at: this.tick(), syncedAt: viewer.syncedAt, now: viewer.now() };
  }

  /** Every id has a source, keys included. */
  version(id: string): number {
    return this.#versions.get(id) ?? 0;
  }

  /** Changes the sources of these ids, and returns their new versions. */
  change(ids: readonly string[]): Record<string, number> {
    for (const id of ids) this.#versions.set(id, this.version(id) + 1);
    return Object.fromEntries(ids.map((id) => [id, this.version(id)]));
  }

  begin(by: Viewer, kind: Write['kind'], keys: readonly string[], more?: Partial<Write>): Write {
    const write: Write = { kind, by, keys, begin: this.tick(), end: Infinity, outcome: 'pending', ...more };
    this.writes.push(write);
    return write;
  }

  /** Starts a value, which reads the source of its own key. */
  start(key: string, write: Write, started: Moment, fingerprint: string | undefined): Value {
    const versions = { [key]: this.version(key) };
    const value: Value = { key, started, write, versions, links: [], dependsOn: [], fingerprint, expires: NEVER };
    this.values.push(value);
    return value;
  }

  /** Gives a value its text, which says what it was made from. */
  finish(value: Value, suffix = ''): string {
    const sources = Object.entries(value.versions).map(([id, version]) => `${id}@${version}`);
    const links = [value.base ?? [], value.links].flat().map(({ text }) => text?.split(' ')[0]);
    value.text = `#${this.#byText.size} ${[...sources, ...links].join(' ')}${suffix}`;
    this.#byText.set(value.text, value);
    return value.text;
  }

  valueOf(text: string): Value | undefined {
    return this.#byText.get(text);
  }

  /** For when no request is under way any more: a write with an unknown outcome has by now landed, or never will. */
  endUnknownWrites() {
    for (const write of this.writes) if (write.outcome === 'unknown' && write.end === Infinity) write.end = this.tick();
  }
}

export const NEVER: Range = [Infinity, Infinity];
export const ANY_TIME: Range = [0, Number.MAX_VALUE];

/** Whether `first` surely took effect before `second`, if both did. One handle's writes take effect in order. */
export function precedes(first: Write, second: Write): boolean {
  if (first.end < second.begin) return true;
  return first.outcome !== 'unknown' && first.by === second.by && first.begin < second.begin;
}

export function surelyReaches(write: Write, { generation }: Viewer): boolean {
  return write.reachesAllGenerations
    ? write.by.generation?.drop === generation?.drop
    : generation !== undefined && write.by.generation === generation;
}

export function mayReach(write: Write, viewer: Viewer): boolean {
  return !write.by.generation || !viewer.generation || surelyReaches(write, viewer);
}

/** The calls that may have copied other generations' values into the handle's. */
export function carriesInto(history: History, { generation }: Viewer): Span[] {
  return history.carries.filter(({ by }) => !generation || !by.generation || by.generation === generation);
}

export function mayBeIn(history: History, value: Value, viewer: Viewer): boolean {
  return mayReach(value.write, viewer) || carriesInto(history, viewer).length > 0;
}

/** Whether the write was over for the handle: its own call had ended, or a `sync()` begun after that had. */
export function isPast(write: Write, { viewer, at, syncedAt }: Moment): boolean {
  return write.end < (write.by === viewer && write.outcome !== 'unknown' ? at : syncedAt);
}

/** Whether the write took effect, and the handle had seen it. */
export function hasSeen(write: Write, moment: Moment): boolean {
  if (!isPast(write, moment)) return false;
  if (write.by === moment.viewer) return write.outcome === 'acknowledged' || write.outcome === 'local';
  return write.outcome === 'acknowledged' && surelyReaches(write, moment.viewer);
}
