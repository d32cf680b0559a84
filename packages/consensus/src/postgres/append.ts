import type { Append } from '../contract/consensus.ts';
import type { Value } from './pipeline.ts';
import type { Statement } from './statement.ts';
import type { Statements } from './statements.ts';

/** The order in which every writer locks head rows, so that none can deadlock with another. */
export function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return a.name < b.name ? -1 : 1;
}

/** The statement that appends to up to `logs` logs. The one for a single log costs the server less. */
export function appendStatement(statements: Statements, logs: number): Statement {
  return logs === 1 ? statements.append : statements.appendAll;
}

/** A statement that appends all of the entries and gives a row for each, or else appends none and gives no row. */
export function boundAppend(
  statements: Statements,
  appends: readonly Append[],
  logs = appends.length,
): { statement: Statement; values: Value[] } {
  const statement = appendStatement(statements, logs);
  if (logs === 1) {
    const [{ name, parent, entry }] = appends;
    const { seqno, token, change, checkpoint } = entry;
    return {
      statement,
      values: [name, parent.incarnation, parent.seqno, parent.token, seqno, token, change, checkpoint],
    };
  }
  const bytes: Buffer[] = [];
  let end = 0;
  const entries = appends.toSorted(byName).map(({ name, parent, entry: { seqno, token, change, checkpoint } }) => {
    const start = end;
    end += change.length + (checkpoint?.length ?? 0);
    bytes.push(change, checkpoint ?? Buffer.alloc(0));
    const place = { start, change_bytes: change.length, checkpoint_bytes: checkpoint?.length };
    return { name, incarnation: parent.incarnation, seqno, token, parent_token: parent.token, ...place };
  });
  return { statement, values: [JSON.stringify(entries), Buffer.concat(bytes)] };
}
