name: Firmware

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
    paths: ["esphome/**", .github/workflows/firmware.yaml]
  schedule:
    - cron: "0 5 * * 1" # ESPHome changes without any change here.
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    continue-on-error: ${{ matrix.esphome == 'beta' }}
    strategy:
      fail-fast: false
      matrix:
        board:
          - contactor-pack
          - laboratory-10s
          - libre-solar-bms-c1
          - microgrid-6s
          - no-hardware
          - shunt-monitor
          - supervisor-daly
        # The oldest supported version builds the release.
        esphome: ["2026.10.0", stable, beta]
    env:
      BOARD: ${{ matrix.board }}
      ESPHOME: ${{ matrix.esphome }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.14"
      - name: Install ESPHome
        run: |
          case $ESPHOME in
            stable) pip install esphome ;;
            beta) pip install --pre esphome ;;
            *) pip install "esphome==$ESPHOME" ;;
          esac
      - name: Build as a user would, with secrets that are thrown away
        run: |
          echo "{packages: [!include esphome/packages/$BOARD.yaml], wifi: {ssid: none}}" > user.yaml
          esphome -s cellwarden_source "$PWD/esphome/components" -s api_key "$(openssl rand -base64 32)" \
            -s ota_password "x$(openssl rand -hex 16)" -s web_password "x$(openssl rand -hex 16)" compile user.yaml
      - name: Build without secrets
        run: |
          esphome -s cellwarden_source "$PWD/esphome/components" -s access factory compile "esphome/packages/$BOARD.yaml"
          binary=$(find esphome/packages/.esphome/build -name firmware.factory.bin -print -quit)
          cp "$binary" "cellwarden-$BOARD.factory.bin"
      - uses: actions/upload-artifact@v4
        if: matrix.esphome == '2026.10.0'
        with:
          name: ${{ matrix.board }}
          path: "*.factory.bin"
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
      - name: Check that the packages pin this tag
        run: |
          grep -qx "  cellwarden_version: ${GITHUB_REF_NAME#v}" esphome/packages/parts/common.yaml
      - uses: actions/download-artifact@v4
        with:
          path: binaries
          merge-multiple: true
      - name: Attach the binaries
        run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --generate-notes
          gh release upload "$GITHUB_REF_NAME" binaries/* --clobber
