# Runs the tests on the three systems at each push. Linux also checks style, types, imports and the wheel.
name: Tests

on:
  push:
    branches: ["**"]
  pull_request:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: windows-2022, python: "3.13" }
          - { system: macos-15, python: "3.13" }
          # The oldest Python that the wheel accepts.
          - { system: ubuntu-24.04, python: "3.11" }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Run every check
        if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" sh -c 'bash .ci/run && python -m build_spec wheel'
      - name: Run the tests
        if: runner.os != 'Linux'
        run: python build_spec/setup_env.py -m pytest -n auto
