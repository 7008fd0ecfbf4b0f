# The README's commands on each system that students use. This workflow has not been run yet.
name: Systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      UNFOLDKIT_DATA: ${{ github.workspace }}/.data
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install
        run: python -m pip install -e ".[test]"
      - name: Scale a Senate
        run: unfoldkit scale --plot senate.png --output senate.csv --html senate.html
      - name: Download the data
        run: unfoldkit download
      - name: Run the tests that need neither Chromium nor unpublished files
        # Windows cannot limit the size of a file, and in CI that test's skip would be a failure.
        run: >-
          pytest -n 2 --dist loadscope --ignore tests/browser -m "not unpublished"
          -k "not test_a_write_that_fails_part_of_the_way"
