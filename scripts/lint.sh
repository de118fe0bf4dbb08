#!/usr/bin/env bash
# Runs every linter, even after one has failed. `make lint` installs them first.
set -uo pipefail
cd "$(dirname "$0")/.." || exit
source scripts/linter.sh

sources() {
	find . \( -path ./.git -o -path ./bin -o -path ./build -o -path ./dist -o -path ./runs \) -prune -o -type f "$@" -print
}

check_format() {
	local files unformatted
	mapfile -t files < <(sources -name '*.go')
	unformatted=$("$(go env GOROOT)/bin/gofmt" -l "${files[@]}") || return
	[[ -z $unformatted ]] || {
		printf 'Run gofmt -w on:\n%s\n' "$unformatted"
		return 1
	}
}

check_scripts() {
	local file scripts=()
	while IFS= read -r file; do
		if [[ $file == *.sh ]] || head -n 1 "$file" | grep -qE '^#!.*[/ ](ba)?sh\b'; then
			scripts+=("$file")
		fi
	done < <(sources)
	shellcheck --external-sources "${scripts[@]}"
}

check_python() {
	local files
	mapfile -t files < <(sources -name '*.py')
	/usr/bin/python3 -m flake8 --config python/setup.cfg "${files[@]}" &&
		/usr/bin/python3 -m mypy --config-file python/setup.cfg --cache-dir build/mypy --no-error-summary "${files[@]}"
}

status=0
check_format || status=1
lint_go ./... || status=1
check_scripts || status=1
check_python || status=1
exit $status
