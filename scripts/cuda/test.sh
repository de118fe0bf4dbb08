#!/usr/bin/env bash
# Builds sfnn-factor-cuda against the stand-in, in build/, and tests it.
#
#   test.sh            checks the PTX, lints the tagged code and runs all its tests
#   test.sh ARGS...    only runs `go test ARGS...`
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/cuda/toolkit.sh
source scripts/linter.sh

export STANDIN=$PWD/build/standin
scripts/cuda/ptx.sh check
tests/standin/build.sh "$STANDIN"
use_toolkit "$STANDIN"
go build -o "$STANDIN/bin/" ./cmd/sfnn-factor-cuda
export LD_LIBRARY_PATH=$STANDIN/driver${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
unset CUDA_VISIBLE_DEVICES

# Go's cache of results does not know of the stand-in, hence -count=1.
if (($#)); then
	exec go test -count=1 "$@"
fi
packages=(./factor/cuda ./assemble/gpu ./tests/standin/...)
status=0
go test -count=1 "${packages[@]}" || status=1
go test -count=1 -run GPU ./tests || status=1
packages+=(./cmd/sfnn-factor-cuda ./cmd/internal/selftest ./tests)
lint_go "${packages[@]}" || status=1
exit $status
