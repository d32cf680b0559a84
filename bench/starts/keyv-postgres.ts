import { keyvPostgres } from '../peers/keyv-postgres.ts';
import { start } from './start.ts';

await start(keyvPostgres);
