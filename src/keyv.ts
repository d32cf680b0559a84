export { KeyvVarve } from '@varve/cache';
