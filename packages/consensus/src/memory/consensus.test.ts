import { describeConsensus } from '../contract/conformance.ts';
import { MemoryConsensus } from './consensus.ts';

const consensus = new MemoryConsensus();
describeConsensus('memory', async () => consensus);
