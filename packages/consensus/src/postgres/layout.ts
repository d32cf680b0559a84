import { hasCode, quote, VarveError } from '@varve/base';
import type { Access } from '../contract/consensus.ts';
import type { Connections } from './connections.ts';
import { sqlStateOf } from './failure.ts';
import type { InboxState } from './inbox-layout.ts';
import type { Result } from './session.ts';
import type { Standbys } from './standbys.ts';
import { LAYOUT_VERSION, type Statements } from './statements.ts';

/** The SQLSTATEs that a CREATE gets if another process has just created the same schema, table or row type. */
export const LOST_THE_RACE = new Set(['23505', '40001', '40P01', '42710', '42P06', '42P07']);
const MAX_CREATE_ATTEMPTS = 4;

interface LayoutRequest {
  readonly connections: Connections;
  readonly standbys: Standbys;
  readonly statements: Statements;
  readonly schema: string;
  readonly access: Access;
}

interface Layout {
  /** Whether connections reach the server without a pooler. */
  readonly direct: boolean;
  readonly databaseName: string;
  readonly inbox: InboxState;
}

/**
 * Makes sure that the tables are there, in a version that this code knows: one query, if they are.
 * `isNew` says that the tables were absent.
 */
export async function openLayout(request: LayoutRequest): Promise<Layout & { isNew: boolean }> {
  const { connections, standbys, statements, schema, access } = request;
  const where = `schema ${quote(schema)} of ${connections.place}`;
  let collision: unknown;
  for (let attempt = 0; attempt <= MAX_CREATE_ATTEMPTS; attempt++) {
    try {
      return { ...checkLayout(await standbys.read(statements.readLayout), where), isNew: attempt > 0 };
    } catch (error) {
      if (!hasCode(error, 'NotFound')) throw error;
      if (access !== 'create') {
        throw new VarveError('NotFound', `there is no Varve store in ${where}; check the database and the schema`, {
          cause: (error as VarveError).cause,
        });
      }
    }
    try {
      // Even with IF NOT EXISTS, CREATE SCHEMA needs a privilege that the owner of an existing schema may lack.
      const { count } = await connections.run(statements.findSchema, [schema]);
      await connections.run(count > 0 ? statements.createTables : statements.createSchemaAndTables);
    } catch (error) {
      if (!LOST_THE_RACE.has(sqlStateOf(error) ?? '')) throw error;
      collision = (error as VarveError).cause;
    }
  }
  throw new VarveError('Misconfigured', `${where} has some of Varve's tables but not all; use another schema`, {
    cause: collision,
  });
}

function checkLayout({ rows, processId }: Result, where: string): Layout {
  const [version, backendId, databaseName, inbox] = rows[0] ?? [];
  if (Number(version) > LAYOUT_VERSION) {
    throw new VarveError(
      'FormatTooNew',
      `the tables in ${where} have layout ${version}, and this Varve knows up to ${LAYOUT_VERSION}; upgrade Varve`,
    );
  }
  if (Number(version) !== LAYOUT_VERSION) {
    throw new VarveError('Corrupt', `varve_layout in ${where} holds no valid version; restore it from a backup`);
  }
  return { direct: Number(backendId) === processId, databaseName: String(databaseName), inbox: inbox as InboxState };
}
