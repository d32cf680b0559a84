import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Plan, Scenario } from './scenario.ts';
import { reached } from './world.ts';

const seed = Number(process.env.VARVE_SEED ?? 1);
const path = process.env.VARVE_PATH;
const shrinkMs = Number(process.env.VARVE_SHRINK_SECONDS ?? 20) * 1000;
const runs = Number(process.env.VARVE_RUNS ?? 2000);

function plans(actions: string[]): fc.Arbitrary<Plan> {
  const action = fc.record({ type: fc.constantFrom(...actions), n: fc.nat(255) });
  return fc.noBias(
    fc.record({
      scripts: fc.array(fc.array(action, { maxLength: 12, size: 'max' }), { minLength: 3, maxLength: 3 }),
      maintenance: fc.boolean(),
      faultPercent: fc.constantFrom(0, 3, 6, 6, 15),
      seed: fc.nat(1e6),
      tape: fc.array(fc.nat(999_999), { maxLength: 600, size: 'max' }),
    }),
  );
}

const EVERYWHERE = [
  ...['error before the effect', 'error after the effect', 'effect long after its timeout', 'outage after the effect'],
  ...['crash', 'pause longer than the lease', 'slow request', 'clocks hours apart', 'damaged reply'],
  ...['a repeated entry finds itself', 'a repeated entry finds a rival', 'a repeated entry finds no winner'],
  ...['a commit lands after its timeout', 'a follower falls off the log'],
  'an append wins under the lock',
  ...['a part is deleted under a read', 'a leaked blob is collected'],
  ...['a transfer outlasts a lock', 'short lives find a lapsed lease'],
  ...['OutcomeUnknown', 'Unavailable', 'LeaseExpired', 'Corrupt'],
];

/** For the layers that have rival writers. A catalog has one, and reaches these a few times at most, by luck of the seed. */
export const AMONG_RIVALS = [
  'a writer waits for the lock',
  'a writer waits for a lock to lapse',
  'an append comes after its lock has lapsed',
];

interface Simulated {
  layer: string;
  /** The layer's share of VARVE_RUNS. */
  share: number;
  Layer: new (plan: Plan) => Pick<Scenario<unknown>, 'run' | 'world' | 'oracle'>;
  actions: string[];
  /** The rare paths that the runs must reach, besides those of every layer. */
  paths: string[];
}

/** Each layer has a test file of its own, so that they run side by side. */
export function testLayer({ layer, share, Layer, actions, paths }: Simulated) {
  test(`the ${layer} keeps its invariants through every kind of fault`, {
    timeout: 120_000 + shrinkMs + runs * 200,
  }, async () => {
    reached.clear();
    const numRuns = Math.ceil(runs * share);
    let stopShrinkingAtMs = Infinity;
    const property = fc.asyncProperty(plans(actions), async (plan) => {
      if (Date.now() > stopShrinkingAtMs) return;
      await new Layer(plan).run().catch((error) => {
        stopShrinkingAtMs = Math.min(stopShrinkingAtMs, Date.now() + shrinkMs);
        throw error;
      });
    });
    await fc.assert(property, { seed, path, numRuns, includeErrorInReport: true });
    if (process.env.VARVE_RUNS) console.log(`${layer}: ${numRuns} runs from seed ${seed}`, Object.fromEntries(reached));
    expect([...EVERYWHERE, ...paths].filter((each) => !reached.has(each))).toEqual([]);
  });

  test(`a run of the ${layer} is the same every time`, async () => {
    for (const plan of fc.sample(plans(actions), { seed, numRuns: 10 })) {
      const [first, second] = [new Layer(plan), new Layer(plan)];
      await first.run();
      await second.run();
      expect([second.world.nowMs, second.world.id(), second.oracle.state]).toEqual([
        first.world.nowMs,
        first.world.id(),
        first.oracle.state,
      ]);
    }
  });
}
