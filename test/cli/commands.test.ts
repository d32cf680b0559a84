import { embeddedSite } from './cache-admin.ts';
import { testBlobCommands } from './commands.ts';

testBlobCommands(embeddedSite);
