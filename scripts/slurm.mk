.PHONY: test-slurm test-slurm-full

test-slurm: TAGS += slurm
test-slurm: setup-build setup-slurm ## run the tests on a three-node Slurm cluster on loopback
	go test -count=1 -parallel=32 -timeout=15m -run '^TestOnSlurm$$' ./tests

test-slurm-full: TAGS += slurm
test-slurm-full: build setup-slurm ## run the shipped sbatch scripts at full size on that cluster
	go test -count=1 -v -timeout=30m -run '^TestFullSize' ./tests
