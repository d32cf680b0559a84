import { type BigIntStats, fstatSync, readdirSync, readFileSync, statSync } from 'node:fs';

// SQLite protects a WAL with POSIX locks, and a process loses all its POSIX locks on a file when it closes any
// descriptor of that file. So a program that copies its store's folder has silently lost its locks. The next process to
// open the store then believes that it is alone, and resets the WAL's index or deletes the WAL.
//
// Windows cannot lose locks. Linux shows a descriptor's locks, on most file systems. Other systems give no way to tell.

/** The last bytes of the two ranges that SQLite keeps locked for as long as it has a WAL open. */
const DATABASE_LOCK = /^lock:.* POSIX .* 1073742335$/m;
const INDEX_LOCK = /^lock:.* POSIX .* 128$/m;

export interface LockCheck {
  areHeld(): boolean;
  /** Whether the locked files still have the database's names. Somebody may have removed or replaced the folder. */
  areOnItsFiles(): boolean;
}

export interface Opening {
  readonly readOnly: boolean;
  /** Whether this file's locks have been seen before, which proves that its file system shows them. */
  readonly seenBefore: boolean;
}

/**
 * Watches the locks on a database in WAL mode that a `SqliteConnection` has just attached.
 *
 * - `unknown`: the locks are held now, but a loss would go unnoticed.
 * - `lost`: SQLite did not take the locks, because another connection in this process believes that it has them.
 */
export function watchLocks(path: string, { readOnly, seenBefore }: Opening): LockCheck | 'unknown' | 'lost' {
  if (process.platform === 'win32') return { areHeld: (): boolean => true, areOnItsFiles: (): boolean => true };
  const descriptors = process.platform === 'linux' ? listDescriptors() : undefined;
  if (!descriptors) return 'unknown';
  const names = [path, `${path}-shm`, `${path}-wal`];
  const files = names.map(identityOf);
  const [ofDatabase, ofIndex] = files.map((file) => descriptors.flatMap(([each, of]) => (of === file ? each : [])));
  const database = ofDatabase.find((descriptor) => holds(descriptor, DATABASE_LOCK));
  const index = ofIndex.find((descriptor) => holds(descriptor, INDEX_LOCK));
  if (database === undefined) return seenBefore || ofDatabase.length > (readOnly ? 1 : 2) ? 'lost' : 'unknown';
  // A reader that may not write to the index builds one in memory, and locks none.
  if (index === undefined) return readOnly ? 'unknown' : 'lost';
  return {
    areHeld: (): boolean => holds(database, DATABASE_LOCK) && holds(index, INDEX_LOCK),
    areOnItsFiles: (): boolean => names.every((name, at) => identityOf(name) === files[at]),
  };
}

function listDescriptors(): [descriptor: number, identity: string | undefined][] | undefined {
  return unlessFailing(() => readdirSync('/proc/self/fdinfo'))
    ?.map(Number)
    .map((descriptor) => [descriptor, identity(unlessFailing(() => fstatSync(descriptor, { bigint: true })))]);
}

function holds(descriptor: number, lock: RegExp): boolean {
  return lock.test(unlessFailing(() => readFileSync(`/proc/self/fdinfo/${descriptor}`, 'utf8')) ?? '');
}

function identityOf(path: string): string | undefined {
  return identity(unlessFailing(() => statSync(path, { bigint: true })));
}

function identity(stats: BigIntStats | undefined): string | undefined {
  return stats && `${stats.dev}:${stats.ino}`;
}

/** Returns undefined if `look` throws, since files and descriptors come and go while they are looked at. */
function unlessFailing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
