# Builds the standalone app on each system, and has it check itself.
name: Bundles

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu that is not being retired, because the bundle needs a C library as new as the one it was built with.
          - { os: ubuntu-24.04, cli: dist/PrePost/prepost-cli }
          - { os: windows-latest, cli: dist/PrePost/prepost-cli.exe }
          - { os: macos-latest, cli: dist/PrePost.app/Contents/MacOS/prepost-cli }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - run: python -m build_scripts test tests/core/saving tests/test_streams.py
      - run: python -m build_scripts build
      - run: ${{ matrix.cli }} self-check --pdf dist/self-check.pdf
      - if: runner.os == 'Linux'
        run: python -m build_scripts check-bundle
      - uses: actions/upload-artifact@v6
        with:
          name: PrePost-${{ runner.os }}
          path: |
            dist/PrePost-*
            dist/SHA256SUMS.txt
            dist/self-check.pdf
