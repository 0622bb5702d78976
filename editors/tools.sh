# shellcheck shell=bash disable=SC2034 # the variables are for the caller
# Installs the real editors that the tests drive. Source it, then call need_*.
#
# Everything but a few Debian packages goes into $CAPLS_CACHE, once. The recipes
# are for Debian on amd64; CAPLS_NVIM and CAPLS_CODE_SERVER (see test.sh) name
# editors that are already installed anywhere else.

cache=${CAPLS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/capls-tools}
mkdir -p "$cache"
cache=$(cd "$cache" && pwd)

code_server_version=4.139.1
code_server_node_version=24

# retry COMMAND...: a registry may drop a connection.
retry() {
  "$@" || { sleep 5 && "$@"; } || { sleep 20 && "$@"; }
}

# once DIR INSTALLER ARG...: runs INSTALLER DIR ARG... unless an earlier run finished.
once() {
  local dir=$1 installer=$2
  [[ -e $dir/.installed ]] && return
  echo "Installing ${dir##*/} into $cache" >&2
  rm -rf "$dir"
  mkdir -p "$dir"
  "$installer" "$dir" "${@:3}" >&2
  touch "$dir/.installed"
}

# need_packages NAME...: Debian packages of the running system.
need_packages() {
  local missing=() name root=()
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian; assuming that these are installed: $*" >&2
    return
  fi
  for name; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null) == installed ]] || missing+=("$name")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || root=(sudo)
  retry "${root[@]}" apt-get update -qq >&2
  retry "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# need_code_server: sets code_server to a program that starts VS Code's server build.
need_code_server() {
  local dir=$cache/code-server-$code_server_version
  once "$dir" install_code_server
  code_server=$dir/code-server
}

# code-server wants a newer Node than Debian's, and compiles its native modules against it.
install_code_server() {
  local dir=$1 node=$1/node
  if ! command -v micromamba >/dev/null; then
    echo "code-server needs Node $code_server_node_version from conda-forge: install micromamba, or set CAPLS_CODE_SERVER" >&2
    return 1
  fi
  need_packages g++ make python3 libkrb5-dev pkg-config
  retry micromamba create --yes --quiet --prefix "$node" --override-channels --channel conda-forge \
    "nodejs=$code_server_node_version"
  echo '{"private": true}' >"$dir/package.json"
  retry npm install --prefix "$dir" --save-exact --ignore-scripts --loglevel=error "code-server@$code_server_version"
  (
    cd "$dir/node_modules/code-server" || exit
    # This Node keeps libuv's headers beside its own, not among them.
    PATH=$node/bin:$PATH CPATH=$node/include npm_config_nodedir=$node JOBS=max retry npm run postinstall --loglevel=error
  )
  cat >"$dir/code-server" <<'LAUNCHER'
#!/bin/sh
here=$(dirname "$0")
exec "$here/node/bin/node" "$here/node_modules/code-server/out/node/entry.js" "$@"
LAUNCHER
  chmod +x "$dir/code-server"
}

# need_nvim SUITE: sets nvim to the Neovim of that Debian suite.
need_nvim() {
  local dir=$cache/nvim-$1
  once "$dir" install_nvim "$1"
  nvim=$dir/usr/bin/nvim
}

# The suite's own libc is unpacked beside Neovim, so the system's packages stay as they are.
install_nvim() {
  local dir=$1 suite=$2 libraries=$1/usr/lib/x86_64-linux-gnu
  need_packages patchelf debian-archive-keyring
  unpack_from_suite "$dir" "$suite" neovim
  patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$dir/usr/bin/nvim"
  patchelf --force-rpath --set-rpath "$libraries" "$dir/usr/bin/nvim"
}

# unpack_from_suite DIR SUITE PACKAGE: the package and its dependencies, from the system's mirror.
unpack_from_suite() {
  local dir=$1 suite=$2 package=$3 apt=$1/apt codename mirror deb
  codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  # shellcheck disable=SC2016 # apt expands the format
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $codename" | sed -n 1p)
  mkdir -p "$apt"/{lists/partial,cache/archives/partial,none}
  : >"$apt/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$apt/sources.list"
  cat >"$apt/apt.conf" <<CONF
Dir::Etc::sourcelist "$apt/sources.list";
Dir::Etc::sourceparts "$apt/none";
Dir::Cache "$apt/cache";
Dir::State::lists "$apt/lists";
Dir::State::status "$apt/status";
CONF
  retry apt-get -c "$apt/apt.conf" -qq update --error-on=any
  retry apt-get -c "$apt/apt.conf" -qq -y install --download-only --no-install-recommends "$package"
  for deb in "$apt"/cache/archives/*.deb; do
    dpkg-deb -x "$deb" "$dir"
  done
  rm -rf "$apt"
}

# need_extension_packages: the extension's npm packages, exactly as its lock file has them.
need_extension_packages() {
  local dir=editors/vscode
  cmp -s "$dir/package-lock.json" "$dir/node_modules/.installed" && return
  retry npm ci --prefix "$dir" --no-audit --no-fund --loglevel=error >&2
  cp "$dir/package-lock.json" "$dir/node_modules/.installed"
}
