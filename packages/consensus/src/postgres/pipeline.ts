import type { Connection, Submittable } from 'pg';
import type { Statement } from './statement.ts';

export type TextRows = (string | null)[][];
export type Value = string | number | Buffer | undefined;

/** A statement and its values. Without `values` the statement is only parsed, so that the next pipeline need not be. */
export interface BoundStatement {
  readonly statement: Statement;
  readonly values?: readonly Value[] | undefined;
}

/** The text of each statement that pipelines have left parsed on a connection, by name. The unnamed one is under ''. */
export type Parsed = Map<string, string>;

/**
 * Several statements with bound values that take one round trip. pg waits for the reply to each statement that has
 * values, so this is a query class of its own, as a cursor is.
 */
export class Pipeline implements Submittable {
  /** For tracers, which record the text of a query and wrap its callback. */
  readonly text: string;
  callback: (error: Error | undefined, results?: TextRows[]) => void;
  readonly #steps: readonly BoundStatement[];
  readonly #parsed: Parsed;
  readonly #results: TextRows[] = [];
  #rows: TextRows = [];

  /** `callback` gets the rows of each step that has values. */
  constructor(steps: readonly BoundStatement[], parsed: Parsed, callback: Pipeline['callback']) {
    this.text = [...new Set(steps.flatMap(({ statement, values }) => (values ? statement.text : [])))].join(';\n');
    this.callback = callback;
    this.#steps = steps;
    this.#parsed = parsed;
  }

  submit(connection: Connection): void {
    // The messages leave in one write, so that a process cannot stop between two of them.
    connection.stream.cork?.();
    for (const { statement, values } of this.#steps) {
      // pg keeps its own list of the names that it has prepared, so a pipeline uses other names.
      const name = statement.name ? `${statement.name}_piped` : '';
      if (this.#parsed.get(name) !== statement.text) connection.parse({ name, text: statement.text, types: [] }, true);
      this.#parsed.set(name, statement.text);
      if (!values) continue;
      const bound = values.map((value) => (typeof value === 'number' ? String(value) : value));
      connection.bind({ statement: name, values: bound }, true);
      connection.execute({}, true);
    }
    connection.sync();
    connection.stream.uncork?.();
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    this.#rows.push(fields);
  }

  handleCommandComplete(): void {
    this.#results.push(this.#rows);
    this.#rows = [];
  }

  handleError(error: Error): void {
    this.callback(error);
  }

  handleReadyForQuery(): void {
    this.callback(undefined, this.#results);
  }
}
