#!/usr/bin/env bash
# Installs the package in empty folders, from its tarball and from git (which sees committed work only),
# and uses it as a command, as a browser app and as a typed library.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$root" && npm pack --silent --pack-destination "$work" >/dev/null)

for source in "$work"/teno-webgpu-*.tgz "git+file://$root"; do
  cd "$(mktemp -d "$work/a user é.XXXX")"
  echo '{ "private": true }' >package.json
  npm install --no-audit --no-fund "$source"
  npx --no -- teno run dmr --steps 3
  test -s out/dmr/density.png
  node "$root/tests/package/web.js"
  cp "$root/tests/package/consumer.mts" .
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 consumer.mts
  node consumer.mjs
  echo "The package works from $source"
done
