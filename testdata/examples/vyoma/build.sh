#!/bin/sh
# Rebuilds each example's component. Needs Rust with the wasm32-wasip2 target.
set -eu
cd "$(dirname "$0")"
for source in */src/main.rs; do
	app=${source%/src/main.rs}
	${RUSTC:-rustc --target wasm32-wasip2 --edition 2021 -O -C strip=symbols} -C lto -o "$app/$app.wasm" "$source"
	chmod -x "$app/$app.wasm"
done
