name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs on systems as new as its own or newer, so this one is old.
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: python dev.py lint
      # The real recordings are not in the repository, so their tests skip here.
      - run: python dev.py test
      - if: runner.os == 'Windows'
        run: choco install nsis --no-progress
      - name: Freeze, self-test and pack
        run: python dev.py installer
      - name: Install, self-test and uninstall
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\Actiscope"
          Start-Process (Get-Item dist\*-setup.exe) /S -Wait
          & "$folder\actiscope.exe" self-test
          if ($LASTEXITCODE) { exit 1 }
          Start-Process "$folder\uninstall.exe" /S -Wait
          if (Test-Path "$folder\actiscope.exe") { exit 1 }
      - uses: actions/upload-artifact@v4
        with:
          name: actiscope-${{ runner.os }}
          path: dist/
          if-no-files-found: error
