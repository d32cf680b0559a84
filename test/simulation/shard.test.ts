import { AMONG_RIVALS, testLayer } from './layer.ts';
import { SHARD_ACTIONS, ShardScenario } from './shard-scenario.ts';

const AT_EACH_STEP_OF_A_LOCK = ['while locking', 'while committing'].flatMap((step) =>
  [
    'error before the effect',
    'error after the effect',
    'effect long after its timeout',
    'crash',
    'pause longer than the lease',
  ].map((fault) => `${fault} ${step}`),
);

testLayer({
  layer: 'shard',
  share: 0.5,
  Layer: ShardScenario,
  actions: SHARD_ACTIONS,
  paths: [
    ...AMONG_RIVALS,
    'a batch straddles a listener',
    'a merge keeps a part',
    'a follower skips ahead',
    'a replace corrects what it has uploaded',
    'a replace claims its append',
    'timeAt answers while old history is given up',
    'StoreMismatch',
    'Aborted',
    ...AT_EACH_STEP_OF_A_LOCK,
  ],
});
