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
}

/**
 * Writes a value in a notation. An object that occurs many times is visited once. The function keeps a stack of its
 * own, so neither the depth of the value nor the depth of the caller's stack matters.
 */
export function textOf(root: unknown, notation: Notation): string {
  const frames: Frame[] = [];
  /** An object has null here while its members are being written. */
  const known = new Map<unknown, string | null>();
  for (let value = root; ; ) {
    const isObject = typeof value === 'object' && value !== null;
    const earlier = isObject ? known.get(value) : undefined;
    const found = earlier === undefined ? notation.expand(value) : earlier;
    if (found === undefined || found === null) {
      const steps = frames.map(({ branch, texts }) => branch.stepTo(texts.length));
      throw notation.refusal(steps, value, found === null);
    }
    if (typeof found !== 'string') {
      known.set(value, null);
      frames.push({ object: value, branch: found, texts: [] });
    } else if (frames.length === 0) return found;
    else frames[frames.length - 1].texts.push(found);

    let frame = frames[frames.length - 1];
    while (frame.texts.length === frame.branch.members.length) {
      const text = frame.branch.join(frame.texts);
      frames.pop();
      if (frames.length === 0) return text;
      known.set(frame.object, text);
      frame = frames[frames.length - 1];
      frame.texts.push(text);
    }
    value = frame.branch.members[frame.texts.length];
  }
}
