packages:
  - packages/*
  - examples/*
  - bench
  - test
# pnpm builds a git dependency with a plain `pnpm install`, which must not fetch the tests' packages. `npm run setup` does.
recursiveInstall: false
# An install from git fetches every dev dependency of the root, so the root names only what the build needs.
# The tools that its other scripts run belong to test/.
publicHoistPattern:
  - "@biomejs/biome"
  - knip
  - tsx
  - vitest
# The tests use Prisma's CLI only to generate a client. These parts of it would add over 100 MB to every setup.
overrides:
  prisma>@prisma/dev: "-"
  prisma>@prisma/studio-core: "-"
  prisma>mysql2: "-"
