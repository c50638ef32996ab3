name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    # Debian has the browsers as plain packages; Ubuntu has them only as snaps.
    container:
      image: node:20-bookworm
      options: --init
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run
  # Our own tests need a POSIX system. This follows the README instead, with the runner's Chrome.
  first-run:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        jest: ['29.7', '30']
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci --ignore-scripts && npm pack --pack-destination "$RUNNER_TEMP"
      - run: |
          mkdir "$RUNNER_TEMP/my shop" && cd "$RUNNER_TEMP/my shop"
          npm init --yes
          npm install --save-dev jest@${{ matrix.jest }} ../jest-limelight-*.tgz
          npx jest-limelight init
          npx jest-limelight doctor
          LIMELIGHT_VIDEO=on npx jest --preset jest-limelight
          npx jest-limelight report --check
