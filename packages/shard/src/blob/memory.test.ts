import { describeBlobStore } from './conformance.ts';
import { MemoryBlobStore } from './memory.ts';

describeBlobStore('memory', new MemoryBlobStore());
