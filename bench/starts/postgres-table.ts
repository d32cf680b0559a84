import { tableReader } from '../peers/postgres-table.ts';
import { start } from './start.ts';

await start(tableReader);
