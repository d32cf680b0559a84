export { KeyvVarve } from './keyv/adapter.ts';
