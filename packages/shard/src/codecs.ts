// Running a codec, for the packages that take one from their users.
export { asBuffer, checkCodec, decodeWith, encodeWith, trustedCodecs } from './codecs/codec.ts';
export { type Step, showPath } from './codecs/value-path.ts';
export { type Branch, type Notation, textOf } from './codecs/value-text.ts';
