import { quote } from '@varve/base';

/** From a value to one of its members: a property's name, an index, or code such as `.get("a")`. */
export type Step = string | number | { readonly code: string };

const STEPS_AT_EACH_END = 8;

/** Where a member is, as code such as `value.plans[0].run`. The middle of a long path is left out. */
export function showPath(root: string, steps: readonly Step[]): string {
  const show = (some: readonly Step[]): string => some.map(showStep).join('');
  if (steps.length <= 2 * STEPS_AT_EACH_END) return root + show(steps);
  return `${root}${show(steps.slice(0, STEPS_AT_EACH_END))} … ${show(steps.slice(-STEPS_AT_EACH_END))}`;
}

function showStep(step: Step): string {
  if (typeof step === 'object') return step.code;
  if (typeof step === 'number' || /^(0|[1-9]\d{0,9})$/.test(step)) return `[${step}]`;
  return /^[A-Za-z_$][\w$]{0,199}$/.test(step) ? `.${step}` : `[${quote(step)}]`;
}
