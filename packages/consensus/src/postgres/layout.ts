import { hasCode, quote, VarveError } from '@varve/base';
import type { Access } from '../contract/consensus.ts';
import type { Connections } from './connections.ts';
import { sqlStateOf } from './failure.ts';
import type { InboxState } from './inbox-layout.ts';
import type { Result } from './session.ts';
import type { Standbys } from './standbys.ts';
import type { Statement } from './statement.ts';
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
  /** Hears of a fault that the store works in spite of. */
  readonly warn: ((error: VarveError) => void) | undefined;
}

export interface Layout {
  /** Whether connections reach the server without a pooler. */
  readonly direct: boolean;
  readonly databaseName: string;
  /** Whether this process has just created the tables. */
  readonly isNew: boolean;
  /** Whether the inbox was there on opening. */
  readonly hasInbox: boolean;
}

/** Makes sure that the tables and functions are there, in a version that this code knows: one query, if they are. */
export async function openLayout(request: LayoutRequest): Promise<Layout> {
  const { connections, standbys, statements, schema, access } = request;
  const where = `schema ${quote(schema)} of ${connections.place}`;
  let collision: unknown;
  for (let attempt = 0; attempt <= MAX_CREATE_ATTEMPTS; attempt++) {
    try {
      const { inbox, ...server } = checkLayout(await standbys.read(statements.readLayout), where);
      return { ...server, isNew: attempt > 0, hasInbox: await openInbox(request, inbox, where) };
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

/** Creates or repairs the inbox where this role may, and resolves to whether there is one. */
async function openInbox(request: LayoutRequest, found: InboxState, where: string): Promise<boolean> {
  const { connections, statements, access, warn } = request;
  const isFaulty = found === 'misdirected' || found === 'exposed';
  const setsUp = isFaulty ? access !== 'read' : found === 'creatable' && access === 'create';
  const { state, failure } = setsUp
    ? await setUpInbox(statements, (statement) => connections.run(statement))
    : { state: found, failure: undefined };
  const remedy = 'connect once as their owner, to the primary and without readOnly, or have the owner run';
  if (state === 'misdirected') {
    // If the repair only met an outage, `openDatabase` tries again.
    if (hasCode(failure, 'Unavailable')) throw failure;
    const problem = `the functions in ${where} are incomplete, or were made under another name of the schema`;
    throw new VarveError('Misconfigured', `${problem}; ${remedy}:\n${statements.createInbox.text}`);
  }
  if (state === 'exposed' && access !== 'read') {
    const problem = `the functions in ${where} let every role invalidate, as after a restore without privileges`;
    warn?.(new VarveError('Misconfigured', `${problem}; ${remedy}:\n${statements.restrictInvalidating.text}`));
  }
  // Without an inbox the store works on, and uses the inbox once a read finds it there.
  return state === 'present' || state === 'exposed';
}

/** Tries to create or repair the inbox. If that fails, another process may have done it, before or at the same time. */
export async function setUpInbox(
  statements: Statements,
  run: (statement: Statement) => Promise<Result>,
): Promise<{ state: InboxState; failure: unknown }> {
  try {
    await run(statements.createInbox);
    return { state: 'present', failure: undefined };
  } catch (failure) {
    return { state: (await run(statements.findInbox)).rows[0][0] as InboxState, failure };
  }
}

function checkLayout(
  { rows, processId }: Result,
  where: string,
): Pick<Layout, 'direct' | 'databaseName'> & { inbox: InboxState } {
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
