import type { Staleness } from '../entries/removal.ts';

// A computation that sees more invalidations than this is given up on, so that they cannot fill memory.
const MOST_REMEMBERED = 10_000;

/** One run of a `getOrCompute` callback, from its start until its result is stored or dropped. */
export class Computation {
  readonly key: string;
  readonly fingerprint: string | undefined;
  readonly dependsOn: Set<string>;
  result: Promise<unknown> | undefined;
  /** Its result is in the write queue, where this process's later writes come after it anyway. */
  isFinished = false;
  #staleAt = Infinity;
  /** Kept because a dependency may be declared after it was invalidated. */
  readonly #invalidations: { readonly at: number; readonly ids: ReadonlySet<string> }[] = [];

  constructor(key: string, fingerprint: string | undefined, dependsOn: Iterable<string>) {
    this.key = key;
    this.fingerprint = fingerprint;
    this.dependsOn = new Set(dependsOn);
  }

  markStale(at: number): void {
    this.#staleAt = Math.min(this.#staleAt, at);
  }

  remember(at: number, ids: ReadonlySet<string>): void {
    if (this.#invalidations.length < MOST_REMEMBERED) this.#invalidations.push({ at, ids });
    else this.markStale(at);
  }

  /** Whether it had gone stale by the time `at`, going by the dependencies declared so far. */
  isStale(at = Number.MAX_SAFE_INTEGER): boolean {
    if (this.#staleAt <= at) return true;
    if (this.#invalidations.length === 0) return false;
    const dependsOn = [...this.dependsOn];
    return this.#invalidations.some((each) => each.at <= at && dependsOn.some((id) => each.ids.has(id)));
  }
}

/** The computations of one cache, and what has gone stale under them. */
export class Computations {
  /** Counts what has gone stale, so that those events and callers can be put in order. */
  now = 0;
  readonly #byKey = new Map<string, Set<Computation>>();

  start(computation: Computation): void {
    this.#byKey.set(computation.key, (this.#byKey.get(computation.key) ?? new Set<Computation>()).add(computation));
  }

  end(computation: Computation): void {
    const others = this.#byKey.get(computation.key);
    if (others?.delete(computation) && others.size === 0) this.#byKey.delete(computation.key);
  }

  /** One that a new caller may wait for. */
  joinable(key: string, fingerprint: string | undefined): Computation | undefined {
    return [...(this.#byKey.get(key) ?? [])].find(
      (each) => each.result && !each.isFinished && each.fingerprint === fingerprint && !each.isStale(),
    );
  }

  /** `queued` is for a write that this process has just put in its queue, behind the finished computations. */
  mark({ keys = [], prefixes = [], dependencies = [] }: Staleness, source: 'queued' | 'committed'): void {
    if (this.#byKey.size === 0) return;
    const at = ++this.now;
    const affected = (computations: Iterable<Computation> = []): Computation[] =>
      [...computations].filter((each) => source === 'committed' || !each.isFinished);
    for (const key of keys) for (const computation of affected(this.#byKey.get(key))) computation.markStale(at);
    if (prefixes.length === 0 && dependencies.length === 0) return;
    const ids = new Set(dependencies);
    for (const computation of [...this.#byKey.values()].flatMap(affected)) {
      if (prefixes.some((prefix) => computation.key.startsWith(prefix))) computation.markStale(at);
      else if (ids.size > 0) computation.remember(at, ids);
    }
  }
}
