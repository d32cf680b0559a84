import { CATALOG_ACTIONS, CatalogScenario } from './catalog-scenario.ts';
import { testLayer } from './layer.ts';

testLayer({
  layer: 'catalog',
  share: 0.2,
  Layer: CatalogScenario,
  actions: CATALOG_ACTIONS,
  paths: [
    'Fenced',
    'a migration commits',
    'a reference refuses a write',
    'a stream resumes',
    'a date is found',
    'SinceAdvanced',
  ],
});
