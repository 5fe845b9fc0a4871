# shellcheck shell=bash
# What the scripts here share: a scratch folder, and checks that are counted.

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
passed=0 failed=0

# check PROMISE COMMAND...
check() {
    local promise=$1
    shift
    if "$@" >"$scratch/output" 2>&1; then
        passed=$((passed + 1))
        echo "ok      $promise"
    else
        failed=$((failed + 1))
        echo "FAILED  $promise"
        tail -n 25 "$scratch/output" | sed 's/^/        /'
    fi
}

# prints PATTERN COMMAND...: whatever its exit code.
prints() {
    local pattern=$1 output
    shift
    output=$("$@" 2>&1) || true
    echo "$output"
    grep -Eq -- "$pattern" <<<"$output"
}

fails() { ! "$@"; }

# The limit only ends a hung check.
eventually() {
    local deadline=$((SECONDS + 120))
    until "$@"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.5
    done
}

build_deb() { "$repository/systemd/build-deb" --arch "$1" --out "$scratch"; }

summarise() {
    echo "$passed passed, $failed failed"
    ((failed == 0))
}
