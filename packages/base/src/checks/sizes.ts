export const KiB = 1024;
export const MiB = 1024 * KiB;

export const MAX_NAME_BYTES = 256;
export const MAX_KEY_BYTES = 4 * KiB;
export const MAX_VALUE_BYTES = 64 * MiB;
