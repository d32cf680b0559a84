// Which version each collection was stored in at earlier times. A record of the past means nothing without that, and
// the shard keeps only the present `meta`.
//
// Leaders of this release note the versions as they commit. A leader of Varve 0.2 may migrate and note nothing. But
// versions only rise, so a version that two notes agree on also held at every time between them.
import { quote, VarveError } from '@varve/base';
import type { Edits, Meta } from '@varve/shard/keyed';
import { describeCatalog, type Versions, versioning } from './meta.ts';

const NOTES = 'versions';
/** A later time at which the last note still held. */
const CONFIRMED_AT = 'versionsAt';

/** The collections that were stored at one time, sorted by name. */
type VersionNote = readonly [ts: number, versions: readonly (readonly [collection: string, version: number])[]];

/** A shard's meta, and the `upper` that goes with it. */
interface Present {
  readonly meta: Meta;
  readonly upper: number;
}

function noteOf(ts: number, meta: Meta): VersionNote {
  return [ts, describeCatalog(meta).collections.map(({ name, version }) => [name, version])];
}

/** In order of time. The last note is of the present. */
function notesOf({ meta, upper }: Present): VersionNote[] {
  const notes: VersionNote[] = JSON.parse(meta.get(NOTES) ?? '[]');
  const last = notes.at(-1);
  if (last) notes.push([Number(meta.get(CONFIRMED_AT)), last[1]]);
  return [...notes, noteOf(upper - 1, meta)];
}

/** What a takeover adds to its commit, which makes `edits`. Notes that no time from `since` on needs are dropped. */
export function notingVersions(present: Present, edits: Edits<string>, since: number): Edits<string> {
  const after = new Map([...present.meta, ...(edits as [string, string][])]);
  const notes = [...notesOf(present), noteOf(present.upper, after)];
  const needed = notes.filter((_, index) => (notes[index + 1]?.[0] ?? Infinity) > since);
  const texts = needed.map(([, versions]) => JSON.stringify(versions));
  const isAtChange = (index: number): boolean =>
    texts[index] !== texts[index - 1] || texts[index] !== (texts[index + 1] ?? texts[index]);
  return [
    [NOTES, JSON.stringify(needed.filter((_, index) => isAtChange(index)))],
    ...confirmingVersions(present.upper),
  ];
}

/** What the leader adds to each of its commits, since no version has changed while it leads. */
export function confirmingVersions(ts: number): Edits<string> {
  return [[CONFIRMED_AT, String(ts)]];
}

/** The versions at each time before `upper`. Asking for a version that the notes leave open throws `SinceAdvanced`. */
export function versionHistory(present: Present): (ts: number) => Versions {
  const notes = notesOf(present).map(([ts, versions]) => ({ ts, versions: new Map(versions) }));
  return (ts): Versions => {
    const before = notes.findLast((note) => note.ts <= ts);
    const after = notes.find((note) => note.ts >= ts) as (typeof notes)[number];
    return (collection): number | undefined => {
      const version = after.versions.get(collection);
      if (version === undefined || version === (before?.versions.get(collection) ?? 1)) return version;
      throw new VarveError(
        'SinceAdvanced',
        `The version of collection ${quote(collection)} at time ${ts} is unknown, because a leader on Varve 0.2 ` +
          `changed it without recording when. Read as of ${before ? `${before.ts} or earlier, or ` : ''}${after.ts} or later.`,
      );
    };
  };
}

/**
 * The edits that fit `meta` to an export of the records at `ts`. The epoch and the id counter stay those of the present,
 * so that an imported catalog hands out no id again.
 */
export function rewindingVersions(present: Present, ts: number): Edits<string> {
  const versionOf = versionHistory(present)(ts);
  const { collections } = describeCatalog(present.meta);
  return [
    [NOTES, null],
    [CONFIRMED_AT, null],
    ...versioning(collections.map(({ name }) => ({ name, version: versionOf(name) }))),
  ];
}
