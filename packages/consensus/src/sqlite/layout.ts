import { quote, VarveError } from '@varve/base';
import type { Access } from '../contract/consensus.ts';
import { noStore, type SqliteDatabase } from './database.ts';

/** The version of the tables below. Code refuses a version newer than its own. */
const LAYOUT_VERSION = 1;
/** Marks the file as Varve's. It is "Varv" in ASCII. */
const APPLICATION_ID = 0x56617276;

const TABLES = `
  CREATE TABLE store.varve_heads (
    name TEXT NOT NULL PRIMARY KEY,
    incarnation TEXT NOT NULL,
    seqno INTEGER NOT NULL,
    token TEXT NOT NULL,
    checkpoint_seqno INTEGER NOT NULL,
    turn_writer TEXT,
    turn_until INTEGER
  ) WITHOUT ROWID;
  CREATE TABLE store.varve_entries (
    incarnation TEXT NOT NULL,
    seqno INTEGER NOT NULL,
    token TEXT NOT NULL,
    change BLOB NOT NULL,
    checkpoint BLOB,
    PRIMARY KEY (incarnation, seqno)
  );
  PRAGMA store.application_id = ${APPLICATION_ID};
  PRAGMA store.user_version = ${LAYOUT_VERSION}`;

/** Makes sure that the file holds Varve's tables, in a version that this code knows. */
export async function openLayout(database: SqliteDatabase, access: Access): Promise<void> {
  const exists = await database.read(() => hasTables(database));
  if (!exists && access !== 'create') throw noStore(database.path);
  if (access === 'read') return;
  // With a WAL, readers do not block the writer, and can read what a killed writer left without writing.
  await database.configure('PRAGMA store.journal_mode = WAL');
  if (!exists) await database.write('repeatable', () => hasTables(database) || database.exec(TABLES));
}

/** False for an empty database, which is also what a process killed during setup leaves. */
function hasTables(database: SqliteDatabase): boolean {
  const [application, version, tables] = [
    'PRAGMA store.application_id',
    'PRAGMA store.user_version',
    'SELECT count(*) FROM store.sqlite_schema',
  ].map((sql) => database.rows<number[]>(sql)[0][0]);
  const path = quote(database.path);
  if (application === 0 && version === 0 && tables === 0) return false;
  if (application !== APPLICATION_ID) {
    throw new VarveError('Misconfigured', `${path} is another application's database; give Varve a file of its own`);
  }
  if (version > LAYOUT_VERSION) {
    const message = `${path} has layout ${version}, and this Varve knows up to ${LAYOUT_VERSION}; upgrade Varve`;
    throw new VarveError('FormatTooNew', message);
  }
  return true;
}
