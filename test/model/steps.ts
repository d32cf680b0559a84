import fc from 'fast-check';

// biome-ignore lint/suspicious/noExplicitAny: each step has fields of its own
export type Step = Record<string, any>;

/** Makes the choices for `fc.oneof`: steps that have a type, the `shared` fields, and some of their own. */
export function stepsWith(shared: Record<string, fc.Arbitrary<unknown>>) {
  return (type: string, weight: number, fields: Record<string, fc.Arbitrary<unknown>>) => ({
    weight,
    arbitrary: fc.record({ type: fc.constant(type), ...shared, ...fields }) as fc.Arbitrary<Step>,
  });
}
