import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Part } from '../part/part.ts';
import type { Batch } from '../state/state.ts';
import { planTier } from './plan.ts';

const FAN_IN = 8;
const batchOf = (rawBytes: number): Batch => ({ id: 0, lower: 0, upper: 0, runs: [[{ rawBytes } as Part]] });
const bytesOf = (batches: readonly Batch[]) => batches.reduce((sum, batch) => sum + batch.runs[0][0].rawBytes, 0);

test('for any pattern of sizes, batches and rewritten bytes both grow with the logarithm of the data', () => {
  const pattern = fc.array(fc.integer({ min: 6, max: 24 }), { minLength: 1, maxLength: 40, size: 'max' });
  const property = fc.property(pattern, (exponents) => {
    const batches: Batch[] = [];
    let rewritten = 0;
    let most = 0;
    for (let count = 0; count < 2000; count++) {
      batches.push(batchOf(2 ** exponents[count % exponents.length]));
      for (let plan = planTier(batches, FAN_IN); plan; plan = planTier(batches, FAN_IN)) {
        if (plan.length < 2) throw new Error(`a merge of ${plan.length} batches`);
        rewritten += bytesOf(plan);
        batches.splice(batches.indexOf(plan[0]), plan.length, batchOf(bytesOf(plan)));
      }
      most = Math.max(most, batches.length);
    }
    const levels = Math.ceil(Math.log(bytesOf(batches) / 64) / Math.log(FAN_IN));
    expect(most).toBeLessThanOrEqual(2 * FAN_IN * levels);
    expect(rewritten / bytesOf(batches)).toBeLessThanOrEqual(2 * levels);
  });
  fc.assert(property, { seed: 1, numRuns: 40, examples: [[[6]], [[10]], [[6, 24]]] });
});

test('a large batch is not rewritten for the sake of a few small ones', () => {
  expect(planTier([10, 1e8, 10, 10, 1e8, 10, 10, 10, 10].map(batchOf), FAN_IN)).toBeUndefined();
});
