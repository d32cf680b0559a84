import { slateDb } from '../peers/slatedb.ts';
import { start } from './start.ts';

await start(slateDb);
