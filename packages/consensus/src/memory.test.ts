import { describeConsensus } from './conformance.ts';
import { MemoryConsensus } from './memory.ts';

const consensus = new MemoryConsensus();
describeConsensus('memory', async () => consensus);
