import type { Statement } from './statement.ts';

/** Once a cache has invalidations from more transactions than this, a caller of `varve_invalidate` folds them into one row. */
const MOST_TRANSACTIONS = 1000;
/** A SERIALIZABLE caller folds only once the table has more rows than this. */
const MOST_ROWS_IF_SERIALIZABLE = 10_000;
/** One transaction in this many checks whether the rows need folding. */
const FOLD_ODDS = 64;
/** More bytes of ids than this are taken to mean every id. */
const MOST_ID_BYTES = 4 * 1024 * 1024;

/** What `inboxColumn` gives if the inbox exists although the statement was built for a schema without an inbox. */
export const INBOX_APPEARED = 'appeared';

/** What the statement `invalidate` gives in place of a transaction's id if it runs in another database. */
export const OTHER_DATABASE = 'elsewhere';

/**
 * What a schema has of the inbox.
 *
 * - `creatable`: it is absent, but this role may create it.
 * - `misdirected`: a function is missing, or names another schema's table, as it does once the schema is renamed.
 * - `exposed`: every role may run `varve_invalidate` by Postgres's default, as after a restore without privileges.
 */
export type InboxState = 'present' | 'creatable' | 'absent' | 'misdirected' | 'exposed';

const FUNCTIONS = ['varve_invalidate(text, text[])', 'varve_inbox(text, boolean)', 'varve_clear_inbox(text, text[])'];

export type InboxStatements = Record<
  | 'createInbox'
  | 'findInbox'
  | 'invalidate'
  | 'findEnded'
  | 'allowInvalidating'
  | 'restrictInvalidating'
  | 'clearInbox',
  Statement
>;

/** Here and below, `schema` is a quoted identifier. */
export function inboxStatements(schema: string): InboxStatements {
  const allow = `GRANT EXECUTE ON FUNCTION ${schema}.varve_invalidate TO the_role;`;
  return {
    createInbox: { kind: 'repeatable', text: createInbox(schema) },
    findInbox: { kind: 'read', text: `SELECT ${inboxState(schema)}` },
    // This statement runs in the caller's transaction, so its values are plain text, which every driver can send.
    invalidate: {
      kind: 'decisive',
      text: `SELECT CASE WHEN pg_catalog.current_database()::text <> database THEN '${OTHER_DATABASE}' ELSE pg_catalog.concat(
          ${withoutPlaceholders(schema)}.varve_invalidate(cache, ARRAY(SELECT pg_catalog.json_array_elements_text(ids::json))),
          pg_catalog.pg_current_xact_id()
        ) END AS transaction
        FROM (VALUES ($1::text, $2::text, $3::text)) given (cache, ids, database)`,
    },
    // A transaction has ended once a snapshot shows it. It also counts as ended if the primary has not given out its id
    // yet, because then a failover lost it; `high + age(high)` is the next id. A standby's snapshot does not list the
    // open transactions, so there only those below its xmin are known to have ended.
    findEnded: {
      kind: 'read',
      text: `SELECT id::text FROM unnest($1::text[]::xid8[]) id, pg_current_snapshot() snapshot, pg_snapshot_xmax(snapshot) high
        WHERE CASE WHEN pg_is_in_recovery() THEN id < pg_snapshot_xmin(snapshot)
          ELSE pg_visible_in_snapshot(id, snapshot) OR id::text::numeric >= high::text::numeric + age(high::xid) END`,
    },
    allowInvalidating: { kind: 'repeatable', text: `GRANT USAGE ON SCHEMA ${schema} TO the_role;\n${allow}` },
    restrictInvalidating: {
      kind: 'repeatable',
      text: `REVOKE EXECUTE ON FUNCTION ${schema}.varve_invalidate FROM PUBLIC;\n${allow}`,
    },
    clearInbox: { kind: 'repeatable', text: `SELECT ${schema}.varve_clear_inbox($1, $2)::text` },
  };
}

/** An SQL expression for the inbox of the log `head.name`, or if `brief` its digest. An empty inbox gives ''. */
export function inboxColumn(schema: string, { hasInbox, brief }: { hasInbox: boolean; brief: boolean }): string {
  if (hasInbox) return `${schema}.varve_inbox(head.name, ${brief})`;
  return `(SELECT CASE WHEN ${inboxExists(schema)} THEN '${INBOX_APPEARED}' ELSE '' END)`;
}

/**
 * An SQL expression: the `InboxState`.
 *
 * A function's default privileges list PUBLIC first. A grant to PUBLIC that somebody made on purpose comes after the
 * owner's, and is left alone, since an application's triggers may need it.
 */
export function inboxState(schema: string): string {
  const functions = FUNCTIONS.map((signature) => `to_regprocedure(${literal(`${schema}.${signature}`)})`);
  return `CASE WHEN ${inboxExists(schema)} THEN CASE
      WHEN (SELECT count(*) FROM pg_catalog.pg_proc WHERE oid IN (${functions})
        AND strpos(prosrc, ${literal(`FROM ${schema}.varve_invalidations `)}) > 0) < ${functions.length} THEN 'misdirected'
      WHEN (SELECT proacl IS NULL OR proacl[1]::text LIKE '=%' FROM pg_catalog.pg_proc WHERE oid = ${functions[0]})
        AND NOT has_table_privilege('public', ${literal(`${schema}.varve_heads`)}, 'UPDATE') THEN 'exposed'
      ELSE 'present' END
    WHEN current_setting('transaction_read_only') = 'off'
      AND has_schema_privilege(${literal(schema)}::regnamespace::oid, 'CREATE') THEN 'creatable'
    ELSE 'absent' END`;
}

function inboxExists(schema: string): string {
  return `(to_regclass(${literal(`${schema}.varve_invalidations`)}) IS NOT NULL
    AND to_regprocedure(${literal(`${schema}.varve_inbox(text, boolean)`)}) IS NOT NULL)`;
}

/**
 * Creates the table in which other transactions leave invalidations, and the three functions that access it. Where
 * they exist, it puts the functions and their privileges right, and keeps the rows.
 *
 * The functions run as their owner. Reading and clearing admit any role that may read, or update, `varve_heads`, so a
 * role that was set up for the other tables alone never misses an invalidation. `varve_invalidate` needs EXECUTE.
 */
function createInbox(schema: string): string {
  const table = `${schema}.varve_invalidations`;
  const heads = literal(`${schema}.varve_heads`);
  const [invalidate, read, clear] = FUNCTIONS.map((signature) => `${schema}.${signature}`);
  const asOwner = 'LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp';
  const requireOnHeads = (privilege: string): string =>
    `IF NOT has_table_privilege(coalesce(nullif(current_setting('role'), 'none'), session_user), ${heads}, '${privilege}') THEN
    RAISE insufficient_privilege USING MESSAGE = 'permission denied for table varve_heads';
  END IF;`;

  // The rows of one transaction become visible together, so they share one token. The time in the token tells apart
  // equal transaction ids of two servers, which an export may bring together.
  //
  // The function only inserts a row of its own, so it neither waits nor conflicts. Folding reads other transactions'
  // rows, which can cost a SERIALIZABLE caller a retry. So such a caller folds only as a last resort, and goes by the
  // table's statistics, which it can read without that risk. A NULL id stands for every id.
  const invalidateBody = `
DECLARE
  own text := pg_current_xact_id()::text || '-' || (extract(epoch FROM now()) * 1000000)::bigint::text;
  given text[] := ARRAY(SELECT id FROM unnest(ids) id WHERE id IS NOT NULL);
BEGIN
  IF cache IS NULL OR cache = '' THEN
    RAISE invalid_parameter_value USING MESSAGE = 'varve_invalidate needs the name of a cache';
  END IF;
  IF cardinality(given) = 0 THEN RETURN; END IF;
  IF hashtext(own) % ${FOLD_ODDS} = 0 AND (current_setting('transaction_isolation') <> 'serializable'
    OR pg_stat_get_live_tuples(${literal(table)}::regclass) > ${MOST_ROWS_IF_SERIALIZABLE}) THEN
    IF NOT EXISTS (SELECT FROM ${table} WHERE name = cache AND token = own) THEN
      IF (SELECT count(DISTINCT token) FROM ${table} WHERE name = cache) > ${MOST_TRANSACTIONS} THEN
        BEGIN
          WITH folded AS (
            DELETE FROM ${table} WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE name = cache FOR UPDATE SKIP LOCKED))
            RETURNING stale
          )
          INSERT INTO ${table} (name, token, stale)
          SELECT cache, own, CASE WHEN count(id) = count(*) AND sum(octet_length(id)) <= ${MOST_ID_BYTES}
            THEN array_agg(id) ELSE '{NULL}' END
          FROM (SELECT DISTINCT unnest(stale) AS id FROM folded) every HAVING count(*) > 0;
        EXCEPTION WHEN serialization_failure THEN NULL;
        END;
      END IF;
    END IF;
  END IF;
  INSERT INTO ${table} (name, token, stale) VALUES (cache, own, given);
END`;

  // The function is STABLE, so it sees the inbox in the same snapshot as the log. `brief` returns only the digest.
  const readBody = `
DECLARE
  digest text;
BEGIN
  SELECT count(*) || '-' || sum(hashtextextended(token, 0)) INTO digest FROM ${table} WHERE name = cache;
  IF digest IS NULL THEN RETURN ''; END IF;
  ${requireOnHeads('SELECT')}
  IF brief THEN RETURN digest; END IF;
  RETURN (
    WITH posted AS (SELECT DISTINCT token, unnest(stale) AS id FROM ${table} WHERE name = cache)
    SELECT json_build_object('digest', digest, 'posts', json_agg(post))::text FROM (
      SELECT token, CASE WHEN count(id) = count(*) AND (SELECT sum(octet_length(id)) FROM posted) <= ${MOST_ID_BYTES}
        THEN array_agg(id) END AS ids
      FROM posted GROUP BY token
    ) post
  );
END`;

  // A locked row is skipped. If it is being folded, its ids will be read again under another token.
  const clearBody = `
BEGIN
  ${requireOnHeads('UPDATE')}
  DELETE FROM ${table} WHERE ctid = ANY (ARRAY(
    SELECT ctid FROM ${table} WHERE name = cache AND token = ANY (tokens) FOR UPDATE SKIP LOCKED
  ));
END`;

  // Roles that may read or update varve_heads may read the table or invalidate. Its owner gets the new objects.
  const grantsBody = `
DECLARE
  heads pg_catalog.pg_class;
  granted record;
BEGIN
  SELECT * INTO heads FROM pg_catalog.pg_class WHERE oid = ${heads}::regclass;
  IF heads.relowner <> (SELECT relowner FROM pg_catalog.pg_class WHERE oid = ${literal(table)}::regclass)
    AND pg_has_role(heads.relowner, 'USAGE') AND has_schema_privilege(heads.relowner, heads.relnamespace, 'CREATE') THEN
    ${[`TABLE ${table}`, ...[invalidate, read, clear].map((each) => `FUNCTION ${each}`)]
      .map((object) => `EXECUTE ${literal(`ALTER ${object} OWNER TO `)} || heads.relowner::regrole::text;`)
      .join('\n    ')}
  END IF;
  FOR granted IN
    SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS role
    FROM aclexplode(coalesce(heads.relacl, acldefault('r', heads.relowner))) WHERE privilege_type IN ('SELECT', 'UPDATE')
  LOOP
    EXECUTE CASE granted.privilege_type WHEN 'SELECT' THEN ${literal(`GRANT SELECT ON ${table} TO `)}
      ELSE ${literal(`GRANT EXECUTE ON FUNCTION ${invalidate} TO `)} END || granted.role;
  END LOOP;
END`;

  return `CREATE TABLE IF NOT EXISTS ${table} (
  name text COLLATE "C" NOT NULL,
  token text COLLATE "C" NOT NULL,
  call uuid NOT NULL DEFAULT pg_catalog.gen_random_uuid(),
  stale text[] NOT NULL,
  PRIMARY KEY (name, token, call)
);
CREATE OR REPLACE FUNCTION ${schema}.varve_invalidate(cache text, ids text[]) RETURNS void
${asOwner} AS ${dollarQuoted(invalidateBody)};
CREATE OR REPLACE FUNCTION ${schema}.varve_inbox(cache text, brief boolean) RETURNS text STABLE
${asOwner} AS ${dollarQuoted(readBody)};
CREATE OR REPLACE FUNCTION ${schema}.varve_clear_inbox(cache text, tokens text[]) RETURNS void
${asOwner} AS ${dollarQuoted(clearBody)};
REVOKE EXECUTE ON FUNCTION ${invalidate} FROM PUBLIC;
GRANT EXECUTE ON FUNCTION ${read}, ${clear} TO PUBLIC;
DO ${dollarQuoted(grantsBody)};`;
}

/** The same quoted identifier, without the characters that a library might take for a parameter's place. */
function withoutPlaceholders(identifier: string): string {
  const escaped = identifier.replace(/[\\?$]/g, (character) => `\\00${character.charCodeAt(0).toString(16)}`);
  return escaped === identifier ? identifier : `U&${escaped}`;
}

/** A string constant that means the same whatever `standard_conforming_strings` is. */
function literal(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
}

/** Quotes a function's body with a tag that the body lacks. The body has the schema's name, which may be any text. */
function dollarQuoted(body: string): string {
  let tag = '$varve$';
  while (body.includes(tag)) tag = `${tag.slice(0, -1)}_$`;
  return `${tag}${body}\n${tag}`;
}
