import type { Entry } from '../entries/entry.ts';

/** The entries that declare anything, each after the entries whose keys it declares. A cycle is broken anywhere. */
export function inDependencyOrder(entries: ReadonlyMap<string, Entry>): Entry[] {
  const ordered: Entry[] = [];
  const met = new Set<Entry>();
  // A chain may be too long for the call stack, so the path is kept here, with how many ids of each entry are done.
  const path: { readonly entry: Entry; done: number }[] = [];
  const visit = (entry: Entry | undefined): void => {
    if (entry?.madeFrom.ids.length && !met.has(entry)) path.push({ entry, done: 0 });
    if (entry?.madeFrom.ids.length) met.add(entry);
  };
  for (const start of entries.values()) {
    visit(start);
    for (let last = path.at(-1); last; last = path.at(-1)) {
      const { ids } = last.entry.madeFrom;
      if (last.done < ids.length) visit(entries.get(ids[last.done++]));
      else ordered.push((path.pop() as typeof last).entry);
    }
  }
  return ordered;
}
