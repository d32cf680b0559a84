import { Refusal } from './refusal.ts';

const COLUMN_TYPES = ['bigint', 'boolean', 'date', 'integer', 'jsonb', 'numeric', 'text', 'timestamptz', 'uuid'];
// Postgres would cut a longer name short, and two names could become one.
const MAX_NAME_BYTES = 63;

/** What a client asks to have created. */
export type Definition =
  | { kind: 'table'; name: string; columns: { name: string; type: string }[] }
  | { kind: 'view'; name: string; query: string }
  | { kind: 'index'; name: string; table: string; columns: string[] };

export function parseDefinition(body: unknown): Definition {
  const { kind, name, columns, query, table } = Object(body);
  if (kind === 'table') return { kind, name: parseName(name), columns: parseList(columns, parseColumn) };
  if (kind === 'index') {
    return { kind, name: parseName(name), table: parseName(table), columns: parseList(columns, parseName) };
  }
  if (kind !== 'view') throw new Refusal(400, 'kind must be "table", "view" or "index".');
  if (!isText(query)) throw new Refusal(400, 'A view needs a query, as text.');
  return { kind, name: parseName(name), query };
}

function isText(text: unknown): text is string {
  return typeof text === 'string' && text !== '' && !text.includes('\0') && text.isWellFormed();
}

function parseName(name: unknown): string {
  if (isText(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  throw new Refusal(400, `A name must be text of 1 to ${MAX_NAME_BYTES} bytes.`);
}

function parseColumn(column: unknown): { name: string; type: string } {
  const { name, type } = Object(column);
  if (COLUMN_TYPES.includes(type)) return { name: parseName(name), type };
  throw new Refusal(400, `A column's type must be one of ${COLUMN_TYPES.join(', ')}.`);
}

function parseList<T>(columns: unknown, parse: (column: unknown) => T): T[] {
  if (Array.isArray(columns) && columns.length > 0) return columns.map(parse);
  throw new Refusal(400, 'columns must be a list of at least one.');
}
