# Lints and tests each push and pull request.
name: CI
on:
  push:
    branches: ["**"]
  pull_request:
permissions:
  contents: read
concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true
jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - name: Let bubblewrap enter the Debian root
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/edgewise/ccache
            ~/.cache/edgewise/tidy-*
          key: ci-${{ github.sha }}
          restore-keys: ci-
      - run: .ci/run
