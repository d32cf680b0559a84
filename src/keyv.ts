export { KeyvVarve } from '../packages/cache/src/keyv.ts';
