# When a release is published, or by hand: builds and tests the page, and publishes it to GitHub Pages. A release
# also gets it as a file.
name: page

on:
  release:
    types: [published]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update stable && web/build && cargo build --locked
      - run: sudo apt-get update && sudo apt-get install -y librsvg2-bin python3-openpyxl webkit2gtk-driver xvfb
      - run: CHROMIUM=$(command -v google-chrome) npm --prefix web test
      - uses: actions/upload-artifact@v4
        with:
          name: page
          path: web/dist/palfind.html
      - run: cp web/dist/palfind.html web/dist/index.html
      - uses: actions/upload-pages-artifact@v3
        with:
          path: web/dist

  attach:
    needs: build
    if: github.event_name == 'release'
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: page
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release upload --clobber "$GITHUB_REF_NAME" palfind.html

  publish:
    needs: build
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
