/** Every column that a statement returns is text, so that no parser or output setting can change it. */
export interface Statement {
  readonly text: string;
  /** The name to prepare the statement under, on a connection that keeps prepared statements. */
  readonly name?: string;
  /** `decisive`: the caller must know whether it committed. `repeatable`: a write that is harmless to run twice. */
  readonly kind: 'read' | 'repeatable' | 'decisive';
}
