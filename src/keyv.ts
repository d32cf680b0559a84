export { KeyvVarve } from '@varve/cache/keyv';
