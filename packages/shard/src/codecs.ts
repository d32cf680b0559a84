// Running a codec, for the packages that take one from their users.
export { asBuffer, checkCodec, decodeWith, encodeWith, trustedCodecs } from './codecs/codec.ts';
