# On a version tag: builds and tests binaries and wheels, and attaches them and the source to a draft release.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update && cargo test --locked
      # The manylinux container gives a binary that runs on old cluster systems too.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2014"
          args: --locked --profile dist --out wheels --target-dir wheel-build
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Try the wheel
        run: |
          python -m pip install wheels/*.whl
          python -c 'import palfind; assert palfind.search("GAATTC", revcomp=True, min_len=6)'
          palfind --k 1 --min-len 20 test-data/human_x.fa | grep -c MR_
      - if: matrix.target == 'x86_64-unknown-linux-gnu'
        uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out wheels
      # maturin packs a binary as a wheel too, which is the way to build it in that container.
      - run: rm pyproject.toml
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2014"
          args: --locked --profile dist --bindings bin --strip --out binary --target-dir wheel-build
      - name: Pack the binary
        env:
          NAME: palfind-${{ github.ref_name }}-${{ matrix.target }}
        run: |
          mkdir dist "$NAME"
          unzip -j binary/*.whl '*/scripts/palfind*' -d "$NAME"
          chmod +x "$NAME"/palfind*
          "$NAME/palfind" --k 1 --min-len 20 test-data/human_x.fa | grep -c MR_
          cp README.md CHANGELOG.md LICENSE packaging/THIRD-PARTY-NOTICES.txt man/palfind.1 "$NAME"
          if [[ $RUNNER_OS == Windows ]]; then 7z a "dist/$NAME.zip" "$NAME"; else tar -czf "dist/$NAME.tar.gz" "$NAME"; fi
          cp wheels/* dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  release:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- *.tar.gz *.zip *.whl >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes -- *
