import { embeddedSite } from './cache-admin.ts';
import { testCommands } from './commands.ts';

testCommands(embeddedSite);
