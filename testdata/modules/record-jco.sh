#!/bin/sh
# Writes jco.txtar: what an independent runtime makes of the probes. Needs jco, from npm's @bytecodealliance/jco.
set -eu
unset RUST_BACKTRACE # jco hands the guest its environment
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ln -s "$(dirname "$(realpath "$(command -v jco)")")/../../.." "$work/node_modules"

# By default jco shows the guest every file of the machine.
cat >"$work/preopen.mjs" <<EOF
import { _setPreopens } from "@bytecodealliance/preview2-shim/filesystem";
_setPreopens({ "/data": "$work/data" }, { enableMutateDirectory: true });
EOF

record() {
	rm -rf "$work/data" && mkdir "$work/data"
	status=0
	printf 'one\ntwo ü\n\nlast' | jco run --jco-import "$work/preopen.mjs" "$@" >"$work/out" 2>"$work/err" || status=$?
	(IFS='|' && echo "-- $* --")
	cat "$work/out"
	echo "[stderr]"
	sed '/^RuntimeError/,$d' "$work/err" # from there on, it is jco's own stack trace
	echo "[status $status]"
}

{
	echo "Recorded by record-jco.sh with jco $(jco --version). A section is named by its module and arguments."
	for module in probe-*.wasm; do
		record "$module" print
		record "$module" stdin
		record "$module" arguments "two words" ünï
		record "$module" random "sleep 300"
		record "$module" files
		record "$module" errors
		record "$module" before panic after
		record "$module" before "exit 3" after
		record "$module" before "exit 0" after
	done
} >jco.txtar
