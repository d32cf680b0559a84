import { PGlite } from '@electric-sql/pglite';

/** `EXPLAIN (FORMAT JSON, VERBOSE)` of each of Postgres's built-in views, as JSON text. */
export async function explainBuiltInViews(): Promise<string[]> {
  const database = await PGlite.create();
  try {
    const views = await database.query<{ name: string }>(
      `SELECT format('%I.%I', schemaname, viewname) AS name FROM pg_views ORDER BY 1`,
    );
    const plans: string[] = [];
    for (const { name } of views.rows) {
      const { rows } = await database.query<{ 'QUERY PLAN': unknown }>(
        `EXPLAIN (FORMAT JSON, VERBOSE) SELECT * FROM ${name}`,
      );
      plans.push(JSON.stringify(rows[0]['QUERY PLAN']));
    }
    return plans;
  } finally {
    await database.close();
  }
}

export interface PlanEntry {
  readonly key: string;
  readonly value: unknown;
}

/** `count` plans from `templates` in rotation, with costs and row counts redrawn so that no two are equal. */
export function drawPlans(templates: readonly string[], generation: number, count: number): PlanEntry[] {
  let state = 1 + generation * 7919;
  const draw = (): number => {
    state = (state * 48271) % 0x7fffffff;
    return state % 1_000_000;
  };
  const redraw = (_: string, field: string): string => `"${field}":${field === 'Plan Rows' ? draw() : draw() / 100}`;
  return Array.from({ length: count }, (_, index) => ({
    key: `u${index}`,
    value: JSON.parse(
      templates[index % templates.length].replace(/"(Startup Cost|Total Cost|Plan Rows)":[-+.e\d]+/g, redraw),
    ),
  }));
}
