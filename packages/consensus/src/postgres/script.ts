import type { Session } from './session.ts';
import type { Statement } from './statement.ts';
import type { Template } from './statements.ts';

type Value = string | number | boolean | Buffer | undefined;

/**
 * Several statements that travel as one message of Postgres's simple protocol.
 *
 * The server's timer for an idle transaction runs until a whole message has arrived. A statement with parameters is
 * several messages, and a process that stopped between two of them would keep its locks for ever. A script has no
 * parameters, so its values are written into its text, in forms that no value can break out of.
 */
export class Script {
  readonly #session: Session;
  readonly #statements: string[] = [];

  constructor(session: Session) {
    this.#session = session;
  }

  /** `sql` must hold nothing that came from a user. */
  add(sql: string): this {
    this.#statements.push(sql);
    return this;
  }

  /** Prepares `template`, if this connection keeps prepared statements and lacks it. */
  prepare({ name, types, text }: Template): this {
    const { prepared } = this.#session;
    if (!prepared || prepared.has(name)) return this;
    // A connection on which a script fails is closed, so the name can be noted before the statement has run.
    prepared.add(name);
    return this.add(`PREPARE ${name} (${types.join(', ')}) AS ${text(...types.map((_, index) => `$${index + 1}`))}`);
  }

  execute({ name, types, text }: Template, values: readonly Value[]): this {
    const literals = values.map(literalOf);
    if (this.#session.prepared?.has(name)) return this.add(`EXECUTE ${name} (${literals.join(', ')})`);
    return this.add(text(...literals.map((literal, index) => `${literal}::${types[index]}`)));
  }

  /** Resolves to the rows of each statement that has columns. */
  run(kind: Statement['kind']): Promise<(string | null)[][][]> {
    return this.#session.runScript({ kind, text: this.#statements.join(';\n') });
  }
}

/** A value as SQL. Only letters, digits and a few signs are quoted, so no server setting changes the meaning. */
function literalOf(value: Value): string {
  if (value === undefined) return 'NULL';
  if (Buffer.isBuffer(value)) return `decode('${value.toString('base64')}', 'base64')`;
  const text = String(value);
  return /^[\w.-]*$/.test(text) ? `'${text}'` : `convert_from(${literalOf(Buffer.from(text))}, 'UTF8')`;
}
