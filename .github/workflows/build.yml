name: Build the apps

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: windows-2025
            program: build/frozen/pooldesk/pooldesk-cli.exe
          - system: macos-15
            program: build/frozen/PoolDesk.app/Contents/MacOS/pooldesk
          - system: macos-15-intel
            program: build/frozen/PoolDesk.app/Contents/MacOS/pooldesk
          # The archive runs only on systems at least as new as the one that built it.
          - system: ubuntu-24.04
            program: build/frozen/pooldesk/pooldesk
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Install the libraries that Qt needs
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          python -c 'from installer.system_libraries import ALWAYS, X11; print(*(one.debian for one in ALWAYS + X11))' |
            xargs sudo apt-get install --yes
      - name: Build
        run: python installer/build.py
      - name: Run the example in the app
        run: ${{ matrix.program }} demo "$RUNNER_TEMP/example"
      - uses: actions/upload-artifact@v4
        with:
          name: PoolDesk-${{ matrix.system }}
          path: dist/
          if-no-files-found: error
