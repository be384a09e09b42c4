# The scripts beside this file share these functions. Sourcing the file moves to the root of the repository.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
unset "${!STOPLINE_@}"

readonly PAPER='{"K":100,"T":1,"sigma":0.4,"kappa":0.3,"theta":0.05,"beta":0.01,"rho":0.5}'
readonly TARGET=${CARGO_TARGET_DIR:-$PWD/target}
readonly CARGO_FILES=${CARGO_HOME:-$HOME/.cargo}

step() { echo "[$SECONDS s] $*"; }

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# eventually WHAT COMMAND...: tries until it succeeds, for a minute at most.
eventually() {
    local deadline=$((SECONDS + 60))
    until "${@:2}"; do
        ((SECONDS < deadline)) || fail "gave up waiting for $1"
        sleep 0.1
    done
}

# Installs those of these Debian packages that are missing.
need() {
    local package missing=() root=()
    for package; do
        [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || root=(sudo)
    # Checks run side by side, and apt takes one caller at a time.
    mkdir -p "$TARGET"
    (
        flock 9
        "${root[@]}" apt-get -qq update
        "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null
    ) 9>"$TARGET/apt.lock"
}

# python_tools FOLDER ARGUMENT...: makes an environment there, and has pip install the arguments.
python_tools() {
    python3 -c 'import ensurepip' 2>/dev/null || need python3-venv
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet --disable-pip-version-check --no-compile "${@:2}"
}

# Builds $TARGET/debug/stopline as the tests do, so that after `cargo test` nothing is compiled.
build_service() { cargo test --quiet --locked --no-run --test service; }

# commit_all FOLDER: commits all that is there to the branch `packaged` of a new repository.
commit_all() {
    git -C "$1" init --quiet --initial-branch packaged
    git -C "$1" add --all --force
    git -C "$1" -c user.name=CI -c user.email=ci@localhost -c commit.gpgSign=false \
        commit --quiet --no-verify --message "Package the last commit"
}

# Makes later builds quick, for checks of what is shipped and not of how fast it runs: the
# dependencies are those that `cargo test` compiled, and the crate itself is not optimised.
build_quickly() {
    export CARGO_TARGET_DIR=$TARGET/quick CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0
    if [[ -d $TARGET/debug && ! -d $CARGO_TARGET_DIR ]]; then
        mkdir -p "$CARGO_TARGET_DIR/debug"
        (cd "$TARGET/debug" && tar -c --format=posix --exclude='*stopline*' .fingerprint build deps/lib*) |
            tar -C "$CARGO_TARGET_DIR/debug" -x
    fi
}

ask() { curl --silent --show-error --fail-with-body --noproxy '*' --max-time 60 "$@"; }

status_of() { curl --silent --noproxy '*' --max-time 60 -o /dev/null -w '%{http_code}' "$@" || :; }

# member NAME: prints that member of the answer on standard input.
member() { sed -nE "s/^  \"$1\": \"?([^\",]*).*/\1/p"; }

# serve BINARY FOLDER: starts it there on a free port, and sets `server` and `url`.
serve() {
    : >"$2/log"
    (cd "$2" && exec "$1" --bind 127.0.0.1:0 >>log) &
    server=$!
    eventually "the service to listen" grep -q '"address".*}' "$2/log"
    url=http://$(sed -nE '1s/.*"address":"([^"]*)".*/\1/p' "$2/log")
}

stop_serving() {
    [[ -z ${server:-} ]] || { kill "$server" && wait "$server"; }
    server=
}

# check_price URL [QUERY]: the README's second call gives the README's price.
check_price() {
    local price
    price=$(ask "$1/price?t=0&r=0.0478&x=82.11${2:-}" | member price)
    awk -v price="$price" 'BEGIN { exit !((price - 22.6687) ^ 2 < 1.5e-4 ^ 2) }' ||
        fail "the paper's put is priced at '$price', and not at 22.6687"
}

# check_everything URL: the README's two calls work, and every compiled-in file is served.
check_everything() {
    local path
    ask "$1/boundary" -d "$PAPER" >/dev/null
    check_price "$1"
    for path in / /docs/ /docs/swagger-ui-bundle.js /metrics '/boundary?format=svg'; do
        [[ $(status_of --location "$1$path") == 200 ]] || fail "$path is not served"
    done
    ask "$1/openapi.yaml" | cmp - openapi.yaml || fail "another specification is served"
}
