import { varve } from '../peers/varve.ts';
import { start } from './start.ts';

await start(varve);
