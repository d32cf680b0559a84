import { PGlite, type Transaction } from '@electric-sql/pglite';
import type { Definition } from './definition.ts';
import type { Analysis, PlannerReply, PlannerRequest } from './planner.ts';

/** The relations that a view's rule names, as such or through their row types. */
const READ_BY_VIEW = `
  SELECT DISTINCT used.relname AS name
  FROM pg_rewrite rule
  JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = rule.oid
  LEFT JOIN pg_type t ON d.refclassid = 'pg_type'::regclass AND d.refobjid IN (t.oid, t.typarray) AND t.typrelid <> 0
  JOIN pg_class used ON used.oid = CASE WHEN d.refclassid = 'pg_class'::regclass THEN d.refobjid ELSE t.typrelid END
  WHERE rule.ev_class = $1::text::regclass AND used.oid <> rule.ev_class AND used.relnamespace = 'public'::regnamespace`;

const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const qualify = (name: string): string => `public.${quote(name)}`;

function toSql(definition: Definition): string {
  const { kind, name } = definition;
  if (kind === 'view') return `CREATE VIEW ${qualify(name)} AS ${definition.query}`;
  if (kind === 'index') {
    return `CREATE INDEX ${quote(name)} ON ${qualify(definition.table)} (${definition.columns.map(quote)})`;
  }
  return `CREATE TABLE ${qualify(name)} (${definition.columns.map((column) => `${quote(column.name)} ${column.type}`)})`;
}

/** Leaves the database empty, so that an answer depends on nothing but its request. */
async function analyze(tx: Transaction, { definitions, subject }: PlannerRequest): Promise<Analysis> {
  // `query` takes a single statement, so a view's text cannot bring a second one.
  for (const definition of definitions) await tx.query(toSql(definition));
  let analysis: Analysis = { reads: subject.kind === 'index' ? [subject.table] : [] };
  if (subject.kind === 'view') {
    const view = qualify(subject.name);
    const reads = await tx.query<{ name: string }>(READ_BY_VIEW, [view]);
    const explained = await tx.query<{ 'QUERY PLAN': unknown }>(`EXPLAIN (FORMAT JSON, VERBOSE) SELECT * FROM ${view}`);
    analysis = { reads: reads.rows.map(({ name }) => name), plan: explained.rows[0]['QUERY PLAN'] };
  }
  await tx.rollback();
  return analysis;
}

const database = PGlite.create();

process.on('disconnect', () => process.exit());
process.on('message', async (request: PlannerRequest) => {
  const reply: PlannerReply = await (await database)
    .transaction((tx) => analyze(tx, request))
    .then(
      (analysis) => ({ analysis }),
      (error) => {
        // Only an error of Postgres's own is about the request. Any other ends this process.
        if (!error.severity) throw error;
        return { refusal: error.message };
      },
    );
  process.send?.(reply, () => {});
});
