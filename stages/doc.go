// Package stages is the pipeline: one function for each stage, files in and files out.
//
// A run is a series of steps, each one linear least-squares problem:
//
//	sample → factor (the leaves of a tree of fronts) → merge (the fronts above) → solve → evaluate
//
// Solve starts another step if the problem is nonlinear and has not converged,
// and evaluate starts another if the basis is sfnn's to choose and the tolerance
// is not met. step.json names the current step, and every other file carries
// the fingerprint of what it was made from, so what is left to do can always be
// read off the folder.
//
// The pipeline is in these files, best read in this order:
//
//	run.go      a problem and its folder: Plan, Start, Open
//	step.go     the step in hand, and following a driver to the next
//	pending.go  what is left to do
//	do.go       doing one task, or all
//	sample.go, factor.go, merge.go, solve.go, evaluate.go
//	ranks.go    doing those tasks as a team of MPI ranks; farm.go has them evaluate
//
// The packages below it serve the pipeline, but for cluster, sweep and modes, which call it.
package stages
