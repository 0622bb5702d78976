#!/bin/sh
# Rebuilds each example's module the way the AkiraSDK does. Needs clang and lld.
set -eu
cd "$(dirname "$0")"
for source in */main.c; do
	app=${source%/main.c}
	clang --target=wasm32 -O2 -ffreestanding -nostdlib -Wall -Werror -I. \
		-Wl,--no-entry,--export=main,--allow-undefined,--strip-all,--initial-memory=131072,-z,stack-size=4096 \
		-o "$app/$app.wasm" "$source"
	chmod -x "$app/$app.wasm"
done
