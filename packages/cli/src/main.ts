#!/usr/bin/env node
import { run } from './program/program.ts';

// The SDK's notice about Node versions would land among the progress lines and errors.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

process.exitCode = await run(process.argv.slice(2));
