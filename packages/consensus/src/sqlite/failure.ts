import { type Diagnosis, messageOf, quote, VarveError } from '@varve/base';

const DENIED: Diagnosis = ['AccessDenied', 'check the permissions of the file and its folder'];
const FULL: Diagnosis = ['StorageFull', 'free some disk space'];
const DAMAGED: Diagnosis = ['Corrupt', 'restore the file from a backup'];
const MISPLACED: Diagnosis = ['Misconfigured', 'check the path'];

/** By Node's error code, or SQLite's extended or primary result code. */
const DIAGNOSES: Readonly<Record<string, Diagnosis | undefined>> = {
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: DENIED,
  ENOSPC: FULL,
  EDQUOT: FULL,
  ENOENT: ['NotFound', 'its folder was moved or removed while the store was open, so connect again'],
  EEXIST: MISPLACED,
  ENOTDIR: MISPLACED,
  ENAMETOOLONG: MISPLACED,
  ELOOP: MISPLACED,
  1: DAMAGED, // ERROR: the statements are fixed, so a table or a column is gone
  3: DENIED, // PERM
  8: DENIED, // READONLY
  11: DAMAGED, // CORRUPT
  13: FULL, // FULL
  14: DENIED, // CANTOPEN
  18: ['LimitExceeded', 'write a smaller entry'], // TOOBIG
  19: DAMAGED, // CONSTRAINT: an entry lies beyond its head
  26: DAMAGED, // NOTADB
  4874: FULL, // IOERR_SHMSIZE: the WAL's index could not grow
};

/** An obstacle that should soon pass, so the call is retried. `remedy` is shown if the obstacle does not pass. */
export class Busy extends Error {
  readonly remedy: string;

  constructor(message: string, remedy = 'try again') {
    super(message);
    this.remedy = remedy;
  }
}

/** BUSY, LOCKED and PROTOCOL, and READONLY_RECOVERY and READONLY_CANTINIT while a writer rebuilds the WAL's index. */
export function isBusy(error: unknown): boolean {
  if (error instanceof Busy) return true;
  const { rawCode } = Object(error);
  return [5, 6, 15].includes(rawCode & 0xff) || rawCode === 264 || rawCode === 1288;
}

/** Says what an error from libsql or the file system means for the caller. */
export function translate(error: unknown, path: string): VarveError {
  if (error instanceof VarveError) return error;
  if (error instanceof Busy) {
    return new VarveError('Unavailable', `cannot use ${quote(path)}: ${error.message}; ${error.remedy}`);
  }
  const { code, rawCode: result } = Object(error);
  const known = isBusy(error) ? undefined : (DIAGNOSES[code] ?? DIAGNOSES[result] ?? DIAGNOSES[result & 0xff]);
  const [errorCode, remedy] = known ?? ['Unavailable', 'try again'];
  return new VarveError(errorCode, `cannot use ${quote(path)}: ${quote(messageOf(error))}; ${remedy}`, {
    cause: error,
  });
}

/**
 * As `translate`, for a COMMIT that failed. After an I/O error the commit record may be whole in the WAL, where
 * recovery would find it. FULL is raised by a write that fell short, which leaves no valid record.
 */
export function translateCommit(error: unknown, path: string): VarveError {
  if (Object(error).rawCode === 13) return translate(error, path);
  const message = `a commit to ${quote(path)} failed, and may or may not be applied: ${quote(messageOf(error))}`;
  return new VarveError('OutcomeUnknown', `${message}; check the disk and its free space`, { cause: error });
}
