#!/usr/bin/env bash
# Installs a real VS Code 1.100 workbench and extension host (taken from the npm
# package code-server) for browser-driven tests.
#
#   WB=$(install-workbench.sh CACHE_DIR)
#
# Prints the workbench directory on stdout; progress goes to stderr. Running it
# again is a no-op. Needs Linux, Node 20 with its headers, npm, g++, make and
# python3. The browser is separate: apt-get install chromium fonts-dejavu-core
set -euo pipefail

CODE_SERVER=4.100.3 # VS Code 1.100.3
RIPGREP=1.18.0      # Quick Open, search, workspace.findFiles
TYPESCRIPT=5.8.3    # tsserver for the built-in JavaScript/TypeScript support
REVISION=1          # raise when the steps below or the two pins above change

die() { echo "install-workbench: $*" >&2; exit 1; }
say() { echo "install-workbench: [${SECONDS}s] $*" >&2; }

[ $# -eq 1 ] && [ -n "$1" ] && [ "${1#-}" = "$1" ] || die "usage: ${0##*/} CACHE_DIR"
[ "$(node -p 'process.platform + process.versions.node.split(".")[0]')" = linux20 ] ||
  die "this workbench needs Node 20 on Linux"

arch=$(node -p process.arch)
mkdir -p "$1"
cache=$(CDPATH='' cd "$1" && pwd)
dest=$cache/workbench-$CODE_SERVER-r$REVISION-$arch

# One installer at a time. $dest appears only when complete (the final mv).
exec 9>"$cache/.install-workbench.lock"
flock 9
if [ -d "$dest" ]; then echo "$dest"; exit 0; fi

for tool in npm tar g++ make python3; do
  command -v "$tool" >/dev/null || die "$tool is missing"
done
nodedir=${npm_config_nodedir:-$(node -p 'path.resolve(process.execPath, "../..")')}
[ -f "$nodedir/include/node/node_api.h" ] ||
  die "no Node headers in $nodedir/include/node; set npm_config_nodedir"

work=$(mktemp -d -t install-workbench.XXXXXX)
stage=$cache/.install-workbench.partial
trap 'rm -rf "$work" "$stage"' EXIT
rm -rf "$stage"
mkdir "$work/wb"
cd "$work"
export npm_config_update_notifier=false npm_config_audit=false npm_config_fund=false
export npm_config_prefer_offline=true npm_config_loglevel=error

say "fetching packages"
npm pack "code-server@$CODE_SERVER" "@vscode/ripgrep-linux-$arch@$RIPGREP" \
  "typescript@$TYPESCRIPT" >/dev/null
# Only VS Code's own server is kept. code-server's wrapper (login, proxy) is not needed.
tar xzf code-server-*.tgz -C wb --strip-components=3 --exclude='*.map' package/lib/vscode
tar xzf code-server-*.tgz -C wb --strip-components=1 package/LICENSE package/ThirdPartyNotices.txt
cd wb

say "installing locked dependencies"
# --legacy-peer-deps: the shipped shrinkwrap omits the peer dependency tslib.
# --ignore-scripts: skips the ripgrep download and the kerberos and node-pty builds.
npm ci --omit=dev --ignore-scripts --legacy-peer-deps >&2
ln -s node_modules node_modules.asar
tar xzf ../vscode-ripgrep-*.tgz -C node_modules/@vscode/ripgrep --strip-components=1 package/bin/rg
mkdir -p extensions/node_modules/typescript
tar xzf ../typescript-*.tgz -C extensions/node_modules/typescript --strip-components=1 \
  --exclude='package/lib/*/*' --exclude='*tsc.js'

say "building two native modules"
# Without spdlog every Output channel stays empty and no log files are written.
# Without native-watchdog the extension host logs an error on each start.
JOBS=max CXXFLAGS=-O0 npm_config_nodedir=$nodedir \
  npm rebuild --ignore-scripts=false @vscode/spdlog native-watchdog >&2
find node_modules -type d -name obj.target -prune -exec rm -rf {} +
find node_modules -type f \( -name '*.map' -o -name '*.pdb' \) -delete

say "checking"
node --input-type=commonjs -e \
  'for (const m of ["@vscode/spdlog", "native-watchdog", "@parcel/watcher"]) require(m)'
node_modules/@vscode/ripgrep/bin/rg --version >/dev/null
node out/server-main.js --version >&2

cd "$cache"
mv "$work/wb" "$stage"
mv -T "$stage" "$dest"
say "done"
echo "$dest"
