import { createHash } from 'node:crypto';
import { quote, VarveError } from '@varve/base';
import { TURN_HORIZON_MS } from '../contract/consensus.ts';
import { type InboxStatements, inboxColumn, inboxState, inboxStatements } from './inbox-layout.ts';
import { COMMIT_SYNCHRONOUSLY, type Statement } from './statement.ts';

/** The version of the tables below. Code refuses a version newer than its own. */
export const LAYOUT_VERSION = 1;

export type Statements = Record<
  | 'readLayout'
  | 'findSchema'
  | 'createTables'
  | 'createSchemaAndTables'
  | 'create'
  | 'append'
  | 'appendAll'
  | 'queue'
  | 'lockHead'
  | 'readPage'
  | 'scan'
  | 'scanWithInbox'
  | 'poll'
  | 'pollWithInbox'
  | keyof InboxStatements
  | 'truncate'
  | 'remove'
  | 'sweep'
  | 'list'
  | 'notify',
  Statement
>;

/** Whether the head row has no live turn. On Postgres only Varve 0.1 takes turns. */
const HAS_NO_TURN = `(turn_writer IS NULL
  OR turn_until - clock_timestamp() NOT BETWEEN interval '0' AND interval '${TURN_HORIZON_MS} milliseconds')`;

const NOW_MS = 'floor(extract(epoch FROM clock_timestamp()) * 1000)::bigint::text';

/** What a row of a page costs beyond its entry's bytes. */
const PAGE_ROW_BYTES = 64;
/** Bounds a page's range of seqnos. With both ends given, Postgres plans the statement once, and not on every run. */
const PAGE_ROWS = 255;

/** The statements for the tables in `schemaName`. */
export function statementsFor(schemaName: string): Statements {
  const schema = quoteSchema(schemaName);
  const layout = `${schema}.varve_layout`;
  const heads = `${schema}.varve_heads`;
  const entries = `${schema}.varve_entries`;

  // Sent as one query, and so one transaction. Free space in a page lets a head row be updated without its index.
  // Entries are compressed already, so Postgres is told not to try.
  const tables = `
    CREATE TABLE ${layout} (version integer NOT NULL PRIMARY KEY);
    INSERT INTO ${layout} VALUES (${LAYOUT_VERSION});
    CREATE TABLE ${heads} (
      name text COLLATE "C" PRIMARY KEY,
      incarnation text COLLATE "C" NOT NULL,
      seqno bigint NOT NULL,
      token text NOT NULL,
      checkpoint_seqno bigint NOT NULL,
      turn_writer text,
      turn_until timestamptz
    ) WITH (fillfactor = 50);
    CREATE TABLE ${entries} (
      incarnation text COLLATE "C" NOT NULL,
      seqno bigint NOT NULL,
      token text NOT NULL,
      change bytea NOT NULL,
      checkpoint bytea,
      PRIMARY KEY (incarnation, seqno)
    );
    ALTER TABLE ${entries} ALTER change SET STORAGE EXTERNAL, ALTER checkpoint SET STORAGE EXTERNAL`;

  // OFFSET 0 keeps the planner from flattening the subquery into a join that reads the entries of every log. Only the
  // last row has the inbox. The caller's entry counts as unknown if starting at the checkpoint saves over $5 bytes.
  const scan = (hasInbox: boolean): Statement =>
    prepared(
      'scan',
      'read',
      `SELECT head.incarnation, head.seqno::text, head.token,
        floor(extract(epoch FROM statement_timestamp()) * 1000)::bigint::text,
        entry.seqno::text, entry.token, encode(entry.change, 'base64'),
        CASE WHEN known.seqno IS NULL AND entry.seqno = head.checkpoint_seqno
          THEN encode(entry.checkpoint, 'base64') END,
        CASE WHEN entry.seqno IS NULL OR entry.seqno = head.seqno THEN ${inboxColumn(schema, { hasInbox, brief: false })} END
      FROM ${heads} head
      LEFT JOIN ${entries} known
        ON head.incarnation = $2 AND known.incarnation = $2 AND known.seqno = $3 AND known.token = $4
        AND CASE WHEN $5::bigint IS NULL OR $3 >= head.checkpoint_seqno THEN true ELSE $5 >= (
          SELECT sum(CASE WHEN seqno < head.checkpoint_seqno THEN octet_length(change) ELSE -octet_length(checkpoint) END)
          FROM ${entries} WHERE incarnation = $2 AND seqno > $3 AND seqno <= head.checkpoint_seqno
        ) END
      LEFT JOIN LATERAL (
        SELECT seqno, token, change, checkpoint FROM ${entries}
        WHERE incarnation = head.incarnation AND seqno >= coalesce(known.seqno + 1, head.checkpoint_seqno)
        OFFSET 0
      ) entry ON true
      WHERE head.name = $1`,
    );
  const poll = (hasInbox: boolean): Statement =>
    prepared(
      'poll',
      'read',
      `SELECT name, incarnation, seqno::text, token, ${NOW_MS}, ${inboxColumn(schema, { hasInbox, brief: true })}
      FROM ${heads} head WHERE name = ANY ($1::text[])`,
    );

  return {
    ...inboxStatements(schema),
    readLayout: {
      kind: 'read',
      text: `SELECT max(version)::text, pg_backend_pid()::text, current_database()::text, ${inboxState(schema)} FROM ${layout}`,
    },
    findSchema: { kind: 'read', text: 'SELECT nspname::text FROM pg_catalog.pg_namespace WHERE nspname = $1' },
    createTables: { kind: 'repeatable', text: tables },
    createSchemaAndTables: { kind: 'repeatable', text: `CREATE SCHEMA ${schema}; ${tables}` },

    create: {
      kind: 'decisive',
      text: `
        WITH head AS (
          INSERT INTO ${heads} (name, incarnation, seqno, token, checkpoint_seqno) VALUES ($1, $2, $3, $4, $3)
          ON CONFLICT (name) DO NOTHING
          RETURNING incarnation, seqno, token, ${COMMIT_SYNCHRONOUSLY}
        )
        INSERT INTO ${entries} (incarnation, seqno, token, change, checkpoint)
        SELECT incarnation, seqno, token, $5::bytea, $6::bytea FROM head`,
    },

    // Under READ COMMITTED the loser of a race waits for the head row's lock, tests its condition again on the
    // winner's row, and so updates and inserts nothing.
    append: prepared(
      'append',
      'decisive',
      `WITH head AS (
        UPDATE ${heads}
        SET seqno = $5, token = $6, turn_writer = NULL, turn_until = NULL,
          checkpoint_seqno = CASE WHEN $8::bytea IS NULL THEN checkpoint_seqno ELSE $5 END
        WHERE name = $1 AND incarnation = $2 AND seqno = $3 AND token = $4 AND ${HAS_NO_TURN}
        RETURNING incarnation, seqno, token, ${COMMIT_SYNCHRONOUSLY}
      )
      INSERT INTO ${entries} (incarnation, seqno, token, change, checkpoint)
      SELECT incarnation, seqno, token, $7::bytea, $8::bytea FROM head RETURNING seqno::text`,
    ),

    // As `append`, for several logs. $1 lists the entries in the order in which to lock their head rows, and $2 has their
    // bytes end to end. No row is updated unless every row is locked and is still its entry's parent.
    appendAll: prepared(
      'appendall',
      'decisive',
      `WITH locked AS MATERIALIZED (
        SELECT entry.* FROM json_to_recordset($1::json) AS entry (name text, incarnation text, seqno bigint, token text,
          parent_token text, start int, change_bytes int, checkpoint_bytes int)
        CROSS JOIN LATERAL (
          SELECT FROM ${heads} WHERE name = entry.name AND incarnation = entry.incarnation AND seqno = entry.seqno - 1
            AND token = entry.parent_token AND ${HAS_NO_TURN}
          FOR NO KEY UPDATE
        ) parent
      ), moved AS (
        UPDATE ${heads} head
        SET seqno = locked.seqno, token = locked.token, turn_writer = NULL, turn_until = NULL,
          checkpoint_seqno = CASE WHEN checkpoint_bytes IS NULL THEN checkpoint_seqno ELSE locked.seqno END
        FROM locked
        WHERE head.name = locked.name AND head.name = ANY (ARRAY(SELECT name FROM locked))
          AND (SELECT count(*) FROM locked) = json_array_length($1::json)
        RETURNING locked.*, ${COMMIT_SYNCHRONOUSLY}
      )
      INSERT INTO ${entries} (incarnation, seqno, token, change, checkpoint)
      SELECT incarnation, seqno, token, substr($2::bytea, start + 1, change_bytes),
        substr($2::bytea, start + change_bytes + 1, checkpoint_bytes)
      FROM moved RETURNING seqno::text`,
    ),

    // Writers that wait for a row race anew whenever the row is updated. An advisory lock serves them in order.
    queue: prepared('queue', 'repeatable', 'SELECT pg_advisory_xact_lock(hashtextextended($1, 0))::text'),

    // The row lock keeps out writers that take no advisory lock: the single-statement appends, and Varve 0.1. No row
    // comes back unless the log still has the caller's last entry.
    lockHead: prepared(
      'lock',
      'repeatable',
      `SELECT seqno::text, token, ${NOW_MS}, (NOT ${HAS_NO_TURN})::text
      FROM ${heads} WHERE name = $1 AND incarnation = $2 AND EXISTS (
        SELECT FROM ${entries} WHERE incarnation = $2 AND seqno = $3 AND token = $4
      )
      FOR NO KEY UPDATE`,
    ),

    // The entries from seqno $2 on, laid end to end, and cut to $4 bytes after the first $3.
    readPage: prepared(
      'page',
      'read',
      `SELECT seqno::text, token, octet_length(change)::text,
        encode(substr(change, greatest(-start, 0) + 1, $4::int - greatest(start, 0)), 'base64')
      FROM (
        SELECT seqno, token, change, (coalesce(sum(octet_length(change) + ${PAGE_ROW_BYTES})
          OVER (ORDER BY seqno ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), 0) - $3::int)::int AS start
        FROM ${entries} WHERE incarnation = $1 AND seqno BETWEEN $2::bigint AND $2::bigint + ${PAGE_ROWS}
      ) entry
      WHERE start < $4::int ORDER BY entry.seqno`,
    ),

    scan: scan(false),
    scanWithInbox: scan(true),
    poll: poll(false),
    pollWithInbox: poll(true),

    // Without the head row the bound is NULL, and nothing is deleted.
    truncate: prepared(
      'truncate',
      'repeatable',
      `DELETE FROM ${entries} WHERE incarnation = $2 AND seqno < (
        SELECT least($3::bigint, checkpoint_seqno) FROM ${heads} WHERE name = $1 AND incarnation = $2
      )`,
    ),

    remove: {
      kind: 'repeatable',
      text: `
        WITH head AS (
          DELETE FROM ${heads} WHERE name = $1 AND incarnation = $2 RETURNING incarnation, ${COMMIT_SYNCHRONOUSLY}
        )
        DELETE FROM ${entries} WHERE incarnation IN (SELECT incarnation FROM head)`,
    },
    sweep: {
      kind: 'repeatable',
      text: `DELETE FROM ${entries} WHERE incarnation = $1 AND NOT EXISTS (SELECT FROM ${heads} WHERE incarnation = $1)`,
    },

    list: { kind: 'read', text: `SELECT name FROM ${heads}` },

    // The hint names the log's latest entry, so that it covers the hints that other processes still owe.
    // The subqueries hide the arrays' lengths, which would have the statement planned anew for each call.
    notify: prepared(
      'notify',
      'repeatable',
      `SELECT pg_notify(channel, greatest(seqno, (SELECT seqno FROM ${heads} WHERE name = hint.name))::text)::text
      FROM unnest((SELECT $1::text[]), (SELECT $2::text[]), (SELECT $3::bigint[])) AS hint (channel, name, seqno)`,
    ),
  };
}

/** The channel for a log's hints. Whatever the incarnation, it is an identifier that needs no quoting. */
export function channelOf(incarnation: string): string {
  return `varve_${/^[0-9a-f]{1,32}$/.test(incarnation) ? incarnation : digest(incarnation)}`;
}

/** A statement whose name depends on its text, because one pool may serve several schemas and versions of Varve. */
export function prepared(label: string, kind: Statement['kind'], text: string): Statement {
  return { name: `varve_${label}_${digest(text)}`, kind, text };
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}

/** Checks and quotes a schema's name. Postgres silently cuts a longer name, and `pg_temp` means temporary tables. */
export function quoteSchema(name: string): string {
  const fits = typeof name === 'string' && name !== '' && Buffer.byteLength(name) <= 63;
  if (!fits || !name.isWellFormed() || name.includes('\0') || name.startsWith('pg_')) {
    throw new VarveError(
      'InvalidArgument',
      `${quote(String(name))} cannot name a Postgres schema: use 1 to 63 bytes of text, without NUL or a leading "pg_"`,
    );
  }
  return `"${name.replaceAll('"', '""')}"`;
}
