import { messageOf, VarveError } from '@varve/base';

/** Makes sure that a failed write is reported even if nobody awaits it. */
export class WriteFailures {
  readonly #report: (error: unknown) => void;
  readonly #unsettled = new Set<Promise<unknown>>();
  #first: VarveError | undefined;
  #lastReported: unknown;

  constructor(report: (error: unknown) => void) {
    this.#report = report;
  }

  /** Starts a write. Its failure, even an immediate one, is a rejection that needs no handler. */
  guard<R>(start: () => Promise<R>): Promise<R> {
    let result: Promise<R>;
    try {
      result = start();
    } catch (error) {
      result = Promise.reject(error);
    }
    const forget = (): boolean => this.#unsettled.delete(settled);
    const settled: Promise<unknown> = result.then(forget, (error) => {
      this.#record(error);
      forget();
    });
    this.#unsettled.add(settled);
    return result;
  }

  /** Resolves when every write started so far has succeeded or had its failure recorded. */
  async settled(): Promise<void> {
    await Promise.all(this.#unsettled);
  }

  readonly #record = (error: unknown): void => {
    this.#first ??=
      error instanceof VarveError
        ? error
        : new VarveError('CallbackFailed', `A write's callback threw: ${messageOf(error)}`, { cause: error });
    // The writes of one commit fail with the same error, which is reported once.
    if (error !== this.#lastReported) this.#report(error);
    this.#lastReported = error;
  };

  /** Returns and forgets the first failure since the last call. */
  take(): VarveError | undefined {
    const first = this.#first;
    this.#first = undefined;
    return first;
  }
}
