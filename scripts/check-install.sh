#!/usr/bin/env bash
# Installs the committed tree in both supported ways, and runs each binary outside the checkout.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target}

try() {
  (cd "$1" && bin/kiloamp init && bin/kiloamp duty network.toml -o report.html && test -s report.html)
  echo "ok: $2"
}

cd "$work"
cargo install --debug --locked --git "file://$repository" --root "$work/from-git" kiloamp
try "$work/from-git" "installed from git"

# The packages name each other by version, so each is pointed at its unpacked copy.
cargo package --workspace --no-verify --manifest-path "$repository/Cargo.toml"
mkdir packages
patches=()
for archive in "$CARGO_TARGET_DIR"/package/kiloamp*.crate; do
  tar -xzf "$archive" -C packages
  folder=$(basename "$archive" .crate)
  name=${folder%-*}
  if [ "$name" = kiloamp ]; then
    main=packages/$folder
  else
    patches+=(--config "patch.crates-io.$name.path='$work/packages/$folder'")
  fi
done
cargo install --debug --path "$main" --root "$work/from-packages" "${patches[@]}"
try "$work/from-packages" "installed from the packages"
