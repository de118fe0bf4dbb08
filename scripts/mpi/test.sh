#!/usr/bin/env bash
# Builds the ranks' binaries in build/, and tests them. `make test-mpi` gives it MPI's compiler and the build tags.
#
#   test.sh            lints the tagged code and runs all its tests
#   test.sh ARGS...    only runs `go test ARGS...`
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/cuda/toolkit.sh
source scripts/linter.sh

# The binaries that the tests build too, so that two runs of them do not both write one.
go build -o build/test/bin/ ./cmd/sfnn{,-sample,-factor,-solve,-evaluate,-factor-mpi}
export STANDIN=$PWD/build/standin
CC='' tests/standin/build.sh "$STANDIN"
(
	use_toolkit "$STANDIN"
	go build -o "$STANDIN/bin/sfnn-factor-mpi-cuda" ./cmd/sfnn-factor-mpi
	(($#)) || lint_go ./cmd/sfnn-factor-mpi
)

# Go's cache of results does not know that tests/ runs the binaries, hence -count=1.
if (($#)); then
	exec go test -count=1 "$@"
fi
# The tests on Slurm mostly wait for it, and so run beside the others.
status=0
go test -count=1 -parallel=3 -run '^TestRanksOnSlurm$' ./tests &
go test -count=1 ./factor/mpi || status=1
go test -count=1 -run '^TestRanks' -skip OnSlurm ./tests || status=1
wait $! || status=1
packages=(./factor/mpi ./cmd/sfnn-factor-mpi ./tests ./tests/bench/...)
lint_go "${packages[@]}" || status=1
exit $status
