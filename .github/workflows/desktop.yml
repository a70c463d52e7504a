name: Desktop

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npx install-electron
      - name: Test the engine
        run: npx vitest run test/main/engine test/main/electron
      # Playwright attaches by --inspect, which an installer's fuses turn off, so this drives the unpackaged build.
      - name: Test the window in Electron
        run: ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum' || '' }} npx playwright test
        env:
          WILDLY_E2E_HOST: electron
      - name: Build the installer
        run: npm run installers -- -c.extraMetadata.homepage="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: false
      - name: Run the packaged app's command line
        run: |
          case $RUNNER_OS in
            Linux) binary=dist/linux-unpacked/wildly resources=dist/linux-unpacked/resources ;;
            Windows) binary=dist/win-unpacked/Wildly.exe resources=dist/win-unpacked/resources ;;
            macOS) app=dist/mac-arm64/Wildly.app/Contents binary=$app/MacOS/Wildly resources=$app/Resources ;;
          esac
          ELECTRON_RUN_AS_NODE=1 "$binary" "$resources/app.asar/out/main/cli.js" describe test/main/engine/format-1.wildly
      - uses: actions/upload-artifact@v4
        with:
          name: installer-${{ runner.os }}
          path: |
            dist/*.deb
            dist/*.exe
            dist/*.dmg
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: test-results-${{ runner.os }}
          path: test-results
