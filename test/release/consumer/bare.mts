// Compiled, never run, in a project that has no types but Varve's.
import { connect } from 'varve';

await (await connect({ memory: true })).close();
