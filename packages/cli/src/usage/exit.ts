import { VarveError } from '@varve/base';

export const Exit = { done: 0, failed: 1, usage: 2, blocked: 3 } as const;

export type ExitCode = (typeof Exit)[keyof typeof Exit];

/** An error that ends the process with `Exit.usage`. */
export function usageError(message: string): VarveError {
  return new VarveError('InvalidArgument', message);
}
