#!/bin/sh
# Rebuilds the fixtures. Rust 1.85 goes through the preview 1 adapter and 1.97 does not, so the tests need both.
set -eu
cd "$(dirname "$0")"
wat2wasm flags.wat
for name in quiet busy; do
	for version in 1.85 1.97; do
		rustc "+$version" --target wasm32-wasip2 --edition 2021 -O -C lto -C strip=symbols "$name.rs" -o "$name-$version.wasm"
	done
done
