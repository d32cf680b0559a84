import { s3Objects } from '../peers/s3-objects.ts';
import { start } from './start.ts';

await start(s3Objects);
