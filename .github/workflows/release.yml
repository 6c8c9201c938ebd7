# Builds, installs and tries every package. A tag such as v1.1.0 also drafts a release.
# Each signing step runs only when its secrets are set: see docs/building.md.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHON_VERSION: "3.13"

defaults:
  run:
    shell: bash

jobs:
  wheel:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(python -c 'from models.version import VERSION; print(VERSION)')"
      - name: Run every check and build the wheel
        run: sudo env "PATH=$PATH" sh -c 'bash .ci/run && python -m build_spec wheel'
      - uses: actions/upload-artifact@v4
        with: { name: wheel, path: dist/*, if-no-files-found: error }

  windows:
    runs-on: windows-2022
    env:
      SIGNED: ${{ secrets.WINDOWS_CERTIFICATE != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - run: choco install nsis --no-progress --yes
      - name: Set up signing
        if: env.SIGNED == 'true'
        shell: pwsh
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
          PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
        run: |
          $file = "$env:RUNNER_TEMP\certificate.pfx"
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:CERTIFICATE))
          $password = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $certificate = Import-PfxCertificate $file -CertStoreLocation Cert:\CurrentUser\My -Password $password
          Remove-Item $file
          (Get-Item "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe")[-1].DirectoryName >> $env:GITHUB_PATH
          "LUNDBERG_SIGN=signtool sign /sha1 $($certificate.Thumbprint) /fd SHA256 /td SHA256 /tr http://timestamp.digicert.com" >> $env:GITHUB_ENV
      - run: python -m build_spec windows
        shell: pwsh
      - uses: actions/upload-artifact@v4
        with: { name: windows, path: dist/*, if-no-files-found: error }

  linux:
    runs-on: ubuntu-24.04
    container:
      # The oldest system that Qt supports, since a build runs only on systems at least as recent as its own.
      image: ubuntu:22.04
      # The trial in a minimal Debian root mounts /proc.
      options: --privileged
    env:
      DEBIAN_FRONTEND: noninteractive
      LANG: C.UTF-8
      # The runner's own Pythons are built for its newer system, so have one fetched for the container's.
      AGENT_TOOLSDIRECTORY: /opt/tools
    steps:
      - name: Install what the actions and their Python need
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends ca-certificates git libexpat1 libsqlite3-0 lsb-release
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - run: python -m build_spec linux
      - uses: actions/upload-artifact@v4
        with: { name: linux, path: dist/*, if-no-files-found: error }

  macos:
    runs-on: macos-15
    env:
      SIGNED: ${{ secrets.MACOS_CERTIFICATE != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - name: Set up signing
        if: env.SIGNED == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db" file="$RUNNER_TEMP/certificate.p12"
          base64 --decode <<< "$CERTIFICATE" > "$file"
          security create-keychain -p "$PASSWORD" "$keychain"
          security set-keychain-settings -t 7200 "$keychain"
          security import "$file" -k "$keychain" -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -k "$PASSWORD" "$keychain" > /dev/null
          security list-keychains -d user -s "$keychain"
          rm "$file"
          echo "LUNDBERG_SIGN=Developer ID Application" >> "$GITHUB_ENV"
      - run: python -m build_spec macos
      - name: Notarise
        if: env.SIGNED == 'true'
        env:
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM: ${{ secrets.APPLE_TEAM }}
          APPLE_PASSWORD: ${{ secrets.APPLE_PASSWORD }}
        run: |
          xcrun notarytool submit dist/*.dmg --wait --apple-id "$APPLE_ID" --team-id "$APPLE_TEAM" --password "$APPLE_PASSWORD"
          xcrun stapler staple dist/*.dmg
      - uses: actions/upload-artifact@v4
        with: { name: macos, path: dist/*, if-no-files-found: error }

  release:
    if: github.ref_type == 'tag'
    needs: [wheel, windows, linux, macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { path: dist, merge-multiple: true }
      - name: Draft the release
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- * > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes -- *
