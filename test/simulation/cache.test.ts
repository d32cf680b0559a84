import { CACHE_ACTIONS, CacheScenario } from './cache-scenario.ts';
import { testLayer } from './layer.ts';

testLayer({
  layer: 'cache',
  share: 0.3,
  Layer: CacheScenario,
  actions: CACHE_ACTIONS,
  paths: ['a stale result is not stored', 'GenerationRetired'],
});
