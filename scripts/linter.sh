# shellcheck shell=bash
# Sourced: pins golangci-lint, and puts the folder where setup.sh installs it first on PATH.
linter_version=2.15.0
linter_folder=${XDG_CACHE_HOME:-${HOME:-/var/tmp}/.cache}/sfnn/golangci-lint-v$linter_version
PATH=$linter_folder:$PATH

# With -trimpath, checkouts share what cgo has cached, and the linters then look for its sources in another checkout.
lint_go() {
	local status=0 flags=${GOFLAGS:-}
	GOFLAGS=${flags//-trimpath/} go vet "$@" || status=1
	GOFLAGS=${flags//-trimpath/} golangci-lint run "$@" || status=1
	return $status
}
