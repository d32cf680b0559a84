/** Every column that a statement returns is text, so that no parser or output setting can change it. */
export interface Statement {
  readonly text: string;
  /** The name to prepare the statement under, on a connection that keeps prepared statements. */
  readonly name?: string | undefined;
  /** `decisive`: the caller must know whether it committed. `repeatable`: a write that is harmless to run twice. */
  readonly kind: 'read' | 'repeatable' | 'decisive';
}

/** An SQL condition: a commit would not wait for the disk. Every setting but `off` waits, and is left alone. */
export const COMMITS_EARLY = "current_setting('synchronous_commit') = 'off'";

/** No such setting exists, so reading it fails the statement with an error that has this name in it. */
export const NOT_SYNCHRONOUS = 'varve.needs_synchronous_commit';

/**
 * An SQL expression for a write that must be on disk before it is acknowledged. Where the commit would not wait for the
 * disk, the expression fails the write, and the session sends it again as `forcingSync` gives it. The usual text cannot
 * change the setting itself, because RDS Proxy pins a session at the mere sight of `set_config`.
 */
export const COMMIT_SYNCHRONOUSLY = `CASE WHEN ${COMMITS_EARLY} THEN current_setting('${NOT_SYNCHRONOUS}') END`;

/** The statement, changed so that it turns `synchronous_commit` on for its transaction where it would have failed. */
export function forcingSync(statement: Statement): Statement {
  const { name, text, kind } = statement;
  if (!text.includes(COMMIT_SYNCHRONOUSLY)) return statement;
  const forcing = `CASE WHEN ${COMMITS_EARLY} THEN set_config('synchronous_commit', 'on', true) END`;
  return { name: name && `${name}_sync`, text: text.replace(COMMIT_SYNCHRONOUSLY, forcing), kind };
}
