import type { Step } from './value-path.ts';

/** An object whose text is put together from the texts of its members. */
export interface Branch {
  readonly members: readonly unknown[];
  stepTo(index: number): Step;
  join(texts: readonly string[]): string;
}

/** A way to write values as text. */
export interface Notation {
  /** The text of a value, or its members if the text needs theirs. Undefined refuses the value. */
  expand(value: unknown): string | Branch | undefined;
  /** The error for a value that `expand` refused, or for an object that contains itself. */
  refusal(steps: Step[], value: unknown, isCycle: boolean): Error;
}

interface Frame {
  readonly object: unknown;
  readonly branch: Branch;
  readonly texts: string[];
  /** How many values had been visited when work on this object began. */
  readonly visitsBefore: number;
}

// Keeping track of an object costs more than writing a small object. So cycles are looked for only beyond a depth that
// every cycle reaches, and an object's text is remembered only if writing it took many visits.
const UNWATCHED_DEPTH = 32;
const VISITS_WORTH_REMEMBERING = 32;

/**
 * Writes a value in a notation, in time linear in the value's size however often its parts are shared. The function
 * keeps a stack of its own, so neither the depth of the value nor the depth of the caller's stack matters.
 */
export function textOf(root: unknown, notation: Notation): string {
  const frames: Frame[] = [];
  /** The texts of the objects that are tracked. An object has null here while its members are being written. */
  let known: Map<unknown, string | null> | undefined;
  for (let value = root, visits = 0; ; visits++) {
    const earlier = typeof value === 'object' ? known?.get(value) : undefined;
    if (earlier === null) throw notation.refusal(stepsToCycle(frames), value, true);
    const found = earlier ?? notation.expand(value);
    if (found === undefined) throw notation.refusal(stepsOf(frames), value, false);
    if (typeof found !== 'string') {
      if (frames.length >= UNWATCHED_DEPTH) known = (known ?? new Map()).set(value, null);
      frames.push({ object: value, branch: found, texts: [], visitsBefore: visits });
    } else if (frames.length === 0) return found;
    else frames[frames.length - 1].texts.push(found);

    let frame = frames[frames.length - 1];
    while (frame.texts.length === frame.branch.members.length) {
      const text = frame.branch.join(frame.texts);
      frames.pop();
      if (frames.length === 0) return text;
      if (frames.length >= UNWATCHED_DEPTH || visits - frame.visitsBefore >= VISITS_WORTH_REMEMBERING) {
        known = (known ?? new Map()).set(frame.object, text);
      }
      frame = frames[frames.length - 1];
      frame.texts.push(text);
    }
    value = frame.branch.members[frame.texts.length];
  }
}

function stepsOf(frames: readonly Frame[]): Step[] {
  return frames.map(({ branch, texts }) => branch.stepTo(texts.length));
}

/** The steps to where the cycle first closed. */
function stepsToCycle(frames: readonly Frame[]): Step[] {
  const seen = new Set<unknown>();
  const firstRepeat = frames.findIndex(({ object }) => seen.size === seen.add(object).size);
  return stepsOf(firstRepeat < 0 ? frames : frames.slice(0, firstRepeat));
}
