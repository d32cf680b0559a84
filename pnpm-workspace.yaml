packages:
  - packages/*
  - examples/*
  - bench
  - test
# An install from git fetches every dev dependency of the root, so the root names only what the build needs.
# The tools that its other scripts run belong to test/.
publicHoistPattern:
  - "@biomejs/biome"
  - knip
  - tsx
  - vitest
