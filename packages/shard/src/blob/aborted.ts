import { VarveError } from '@varve/consensus';

export function aborted(signal: AbortSignal): VarveError {
  return new VarveError('Aborted', 'the operation was aborted', { cause: signal.reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw aborted(signal);
}
