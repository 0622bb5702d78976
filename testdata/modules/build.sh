#!/bin/sh
# Rebuilds the fixtures. Needs clang, lld, and Rust 1.85 and 1.97 with the wasm32-wasip2 target.
# The older Rust reaches files and streams through WASI preview 1, and the newer through WASI 0.2.
set -eu
cd "$(dirname "$0")"
clang --target=wasm32 -O2 -ffreestanding -nostdlib -Wall -Werror \
	-Wl,--no-entry,--export=main,--allow-undefined,--strip-all,--initial-memory=131072,--max-memory=131072 -o device.wasm device.c
for version in 1.85 1.97; do
	rustc "+$version" --target wasm32-wasip2 --edition 2021 -O -C strip=symbols -C lto -o "probe-$version.wasm" probe.rs
done
chmod -x ./*.wasm
