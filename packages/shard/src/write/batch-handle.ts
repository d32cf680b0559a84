import { invalid, quote, VarveError } from '@varve/base';
import type { Machine } from '../log/machine.ts';
import type { Run } from '../part/part.ts';
import { seal, unseal } from '../state/envelope.ts';

/** A batch that is uploaded but not yet appended. It is a string, so it can be sent to any process. */
export type BatchHandle = string;

export interface FinishedBatch {
  readonly runs: readonly Run[];
  /** The lease that the batch's blobs are named for. An empty batch has none. */
  readonly leases: readonly string[];
}

export function encodeHandle(machine: Machine, batch: FinishedBatch): BatchHandle {
  return seal('batch', { incarnation: machine.incarnation, ...batch }).toString('base64url');
}

export function decodeHandle(machine: Machine, handle: BatchHandle): FinishedBatch {
  let batch: FinishedBatch & { incarnation: string };
  try {
    batch = unseal('batch', Buffer.from(handle, 'base64url'), () => 'A batch handle')[0] as typeof batch;
  } catch (error) {
    throw error instanceof VarveError ? error : invalid('A batch handle', 'the unchanged result of finish()', handle);
  }
  if (batch.incarnation === machine.incarnation) return batch;
  const message = `A batch was built for another shard than ${quote(machine.name)}, or for one since dropped. Build it again.`;
  throw new VarveError('InvalidArgument', message);
}
