import type { Codec } from 'varve';

/** Marks a value that `flawedCodec` stores and cannot read back. */
export const UNDECODABLE = ' undecodable';

/** Refuses the values that the default codec refuses, and stores some that it cannot read back. */
export const flawedCodec: Codec<unknown> = {
  name: 'flawed',
  encode(value) {
    if (typeof value !== 'string') throw new TypeError('Only text is stored.');
    return Buffer.from(value);
  },
  decode(bytes) {
    const text = Buffer.from(bytes).toString();
    if (text.includes(UNDECODABLE)) throw new TypeError('The value is not understood.');
    return text;
  },
};
