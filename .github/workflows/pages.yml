# Publishes the site on GitHub Pages. UNTRIED: it has never been run.
# In the repository's settings, choose GitHub Actions as the source of Pages. Then start it from the Actions tab.
name: Pages

on: workflow_dispatch

permissions:
  contents: read
  pages: write
  id-token: write

jobs:
  publish:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: ~/.cache
          key: build-${{ github.sha }}
          restore-keys: build-
      - run: ./run package
      - run: tar -xzf build/package/driftlab-site.tar.gz
      - uses: actions/upload-pages-artifact@v3
        with:
          path: driftlab-site
      - id: deploy
        uses: actions/deploy-pages@v4
