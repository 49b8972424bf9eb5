# Builds every package for a tag, and runs the main job in GIMP on Windows and macOS.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  packages:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - name: Let bubblewrap enter the Debian root
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: ./dev package
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: dist/

  windows:
    needs: packages
    runs-on: windows-2022
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: packages
          path: dist/
      - run: choco install --yes --no-progress gimp
      - name: Install Edgewise, and run the main job
        run: |
          gimp=$(find "/c/Program Files/GIMP 3/bin" -name 'gimp-console-3*.exe' | head -n 1)
          "$gimp" --no-interface --quit
          setup=$(ls dist/edgewise-*-setup.exe)
          MSYS_NO_PATHCONV=1 "$setup" /S
          tests/install/main_job.sh "$gimp"

  macos:
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - run: |
          brew install --cask gimp
          brew install gettext meson ninja pkgconf
          python3 -m pip install --break-system-packages markdown
      - run: ./dev package macos
      - name: Install Edgewise, and run the main job
        run: |
          gimp=/Applications/GIMP.app/Contents/MacOS/gimp
          "$gimp" --no-interface --quit
          mkdir unpacked
          tar -C unpacked --strip-components=1 -xf dist/edgewise-*.tar.gz
          unpacked/install
          tests/install/main_job.sh "$gimp"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: dist/

  release:
    needs: [windows, macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist/
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
