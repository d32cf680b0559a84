type OnHint = (seqno: number) => void;

/** Who in this process is watching which log. */
export class HintWatchers {
  readonly #byKey = new Map<string, Set<{ onHint: OnHint }>>();

  /** The keys that somebody is watching. */
  keys(): string[] {
    return [...this.#byKey.keys()];
  }

  add(key: string, onHint: OnHint): () => void {
    const watcher = { onHint };
    const watchers = this.#byKey.get(key) ?? new Set();
    this.#byKey.set(key, watchers.add(watcher));
    return (): void => {
      if (watchers.delete(watcher) && watchers.size === 0) this.#byKey.delete(key);
    };
  }

  /** Hints in a later turn of the event loop, so that an appender has its result first and needs no scan. */
  hint(key: string, seqno: number): void {
    if (!this.#byKey.has(key)) return;
    setImmediate(() => {
      for (const { onHint } of [...(this.#byKey.get(key) ?? [])]) onHint(seqno);
    });
  }

  clear(): void {
    this.#byKey.clear();
  }
}
