import { types } from 'node:util';

/** What went wrong. Codes are stable; docs/errors.md gives the remedy for each. */
export type ErrorCode =
  | 'Aborted'
  | 'AccessDenied'
  | 'CallbackFailed'
  | 'Closed'
  | 'CodecFailed'
  | 'CodecMismatch'
  | 'ConstraintViolation'
  | 'Corrupt'
  | 'DiffOverflow'
  | 'Fenced'
  | 'FormatTooNew'
  | 'GenerationRetired'
  | 'Held'
  | 'InvalidArgument'
  | 'LeaseExpired'
  | 'LimitExceeded'
  | 'MigrationFailed'
  | 'Misconfigured'
  | 'NotFound'
  | 'OutcomeUnknown'
  | 'ReadOnly'
  | 'ShardDropped'
  | 'SinceAdvanced'
  | 'StorageFull'
  | 'StoreMismatch'
  | 'Unavailable';

/** What a failure of an outside service means for the user. */
export type Diagnosis = readonly [code: ErrorCode, remedy: string];

/**
 * Every error that Varve raises. A write that fails with `OutcomeUnknown` may or may not have been applied; a write
 * that fails with any other code was not applied. Calls that work in steps (`compact`, `gc`, `drop`, `retire`,
 * `retirePrevious`, `discardBatches`) may have made some of their steps, and are finished by calling them again.
 */
export class VarveError extends Error {
  override readonly name = 'VarveError';
  /** What went wrong. Branch on this, and not on the message. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }

  // A process may have several copies of Varve, such as the ES module and CommonJS. `instanceof` holds across them.
  static {
    const brand = Symbol.for('varve.error');
    Object.defineProperty(VarveError.prototype, brand, { value: true });
    Object.defineProperty(VarveError, Symbol.hasInstance, {
      value(this: object, candidate: unknown): boolean {
        // A subclass inherits this method, and must match its own instances only.
        if (this !== VarveError) return Function.prototype[Symbol.hasInstance].call(this, candidate);
        return brand in Object(candidate);
      },
    });
  }
}

/** Whether `error` is a `VarveError` with one of `codes`. */
export function hasCode(error: unknown, ...codes: ErrorCode[]): boolean {
  return error instanceof VarveError && codes.includes(error.code);
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  // Under Jest, Node's own errors belong to another realm.
  return error instanceof Error || types.isNativeError(error) ? error.message : String(error);
}

/** A user's text for a message: quoted, shortened, and with nothing in it that a terminal would act on. */
export function quote(text: string): string {
  const shown = text.length > 200 ? `${text.slice(0, 200)}…` : text;
  return JSON.stringify(shown).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
