import { createHash } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export type Kind = 'inline' | 'blob' | 'builder' | 'set' | 'update' | 'compact' | 'gc' | 'open' | 'background';

export interface Call {
  readonly id: string;
  readonly kind: Kind;
  /** How many rows it writes. */
  readonly rows?: number;
  readonly ts?: number;
  /** `ok`, `conflict` or an error's code. None if the process died during the call. */
  outcome?: string;
  message?: string;
}

/** The rows that a call writes. They follow from its id, and do not compress. */
export function rowsOf({ id, rows = 0 }: Pick<Call, 'id' | 'rows'>): { key: string; value: string }[] {
  return Array.from({ length: rows }, (_, index) => {
    const key = `${id}/${String(index).padStart(6, '0')}`;
    return { key, value: createHash('sha512').update(key).digest('base64') };
  });
}

/** One process's calls, in a file that outlives it. A call is written down before it starts, and again when it ends. */
export class Journal {
  readonly #name: string;
  readonly #path: string;
  #calls = 0;

  constructor(folder: string, name: string) {
    this.#name = name;
    this.#path = join(folder, name);
  }

  /** `run` resolves to false for a conflict. */
  async record(facts: Omit<Call, 'id'>, run: (call: Call) => Promise<unknown>): Promise<string> {
    const call = { id: `${this.#name}.${this.#calls++}`, ...facts };
    this.#write(call);
    const end = await run(call).then(
      (result) => ({ outcome: result === false ? 'conflict' : 'ok' }),
      (error) => ({ outcome: String(error.code), message: error.message }),
    );
    this.#write({ ...call, ...end });
    return end.outcome;
  }

  #write(call: Call): void {
    appendFileSync(this.#path, `${JSON.stringify(call)}\n`);
  }
}

/** The calls of all journals in a folder, or of one. */
export function readHistory(folder: string, only?: string): Call[] {
  const calls = new Map<string, Call>();
  for (const file of readdirSync(folder).filter((name) => name === (only ?? name))) {
    // What follows the last newline is nothing, or a line that a kill cut short.
    for (const line of readFileSync(join(folder, file), 'utf8').split('\n').slice(0, -1)) {
      const call = JSON.parse(line);
      calls.set(call.id, call);
    }
  }
  return [...calls.values()];
}

export function verdictOn({ outcome }: Call): 'acknowledged' | 'refused' | 'unknown' {
  if (outcome === undefined || outcome === 'OutcomeUnknown') return 'unknown';
  return outcome === 'ok' ? 'acknowledged' : 'refused';
}
