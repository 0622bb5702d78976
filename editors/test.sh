#!/usr/bin/env bash
# Tests the extension in real VS Code and the plugin in real Neovim, and installs what that takes.
#
#   editors/test.sh [nvim | vscode] [PATTERN]
#
# PATTERN picks tests by their name. These variables replace what would be installed:
#   CAPLS_NVIM         a Neovim binary
#   CAPLS_CODE_SERVER  a code-server binary
#   CAPLS_CHROMIUM     a Chromium or Chrome binary
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source editors/tools.sh

pattern=${2:-}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

test_nvim() {
  local binaries=() suite nvim
  if [[ -n ${CAPLS_NVIM:-} ]]; then
    binaries=("$CAPLS_NVIM")
  else
    for suite in trixie forky; do # Neovim 0.10, and a current one
      need_nvim "$suite"
      binaries+=("$nvim")
    done
  fi
  go build -o "$scratch/bin/" ./cmd/capls
  for nvim in "${binaries[@]}"; do
    PATH=$scratch/bin:$PATH XDG_STATE_HOME=$scratch/state "$nvim" --clean -l editors/nvim/test/run.lua "$pattern"
  done
}

test_vscode() {
  if [[ -z ${CAPLS_CODE_SERVER:-} ]]; then
    need_code_server
    export CAPLS_CODE_SERVER=$code_server
  fi
  if [[ -z ${CAPLS_CHROMIUM:-} ]]; then
    need_packages chromium fonts-dejavu-core
    CAPLS_CHROMIUM=$(command -v chromium)
    export CAPLS_CHROMIUM
  fi
  need_extension_packages
  npm --prefix editors/vscode test -- --grep "${pattern:-.}"
}

case ${1:-} in
nvim | vscode) "test_$1" ;;
'')
  test_nvim
  test_vscode
  ;;
*)
  echo "usage: editors/test.sh [nvim | vscode] [PATTERN]" >&2
  exit 2
  ;;
esac
