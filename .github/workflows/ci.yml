name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    steps:
      - uses: actions/checkout@v7
        with:
          # Tests build the earlier releases from their commits.
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - name: Install the servers that tests start for themselves
        run: sudo sh -c 'apt-get update && apt-get install -y --no-install-recommends postgresql pgbouncer'
      - run: npm test
        env:
          VARVE_TEST_SERVERS: docker
