import { CACHE_ACTIONS, CacheScenario } from './cache-scenario.ts';
import { AMONG_RIVALS, testLayer } from './layer.ts';

testLayer({
  layer: 'cache',
  share: 0.3,
  Layer: CacheScenario,
  actions: CACHE_ACTIONS,
  paths: [...AMONG_RIVALS, 'a stale result is not stored', 'GenerationRetired'],
});
