//go:build cuda

// Package cuda is an NVIDIA GPU: its memory and cuBLAS as a factor.Backend, and launches of kernels.
//
// All work goes to the default stream of the device's primary context, so it takes effect in order.
package cuda

// #include <cuda.h>
import "C"

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"gorgonia.org/cu"
	cublas "gorgonia.org/cu/blas"
)

const useTheCPU = "use the CPU with --set solver.device=cpu"

// oldestMajor is the compute capability that the kernels are compiled for.
const oldestMajor = 7

// Device is a GPU that the process may see. Slurm shows a job only its own, by CUDA_VISIBLE_DEVICES.
// A context belongs to a thread, so only the goroutine that called Open may use it.
type Device struct {
	device   cu.Device
	name     string
	sharers  int // ranks that may use it
	retained bool
	blas     cublas.Standard
	module   *cu.Module
	entries  map[string]cu.Function

	work      cu.DevicePtr // for whatever one operation needs
	workBytes int

	err      error
	reported bool
}

// Open takes the first GPU, and ties the goroutine to its thread until Close.
func Open() (*Device, error) { return OpenFor(0, 1) }

// OpenFor is Open for one of the ranks on a node, which take its GPUs in turn.
func OpenFor(rank, ranks int) (*Device, error) {
	runtime.LockOSThread()
	d := &Device{name: "the GPU"}
	if d.open(rank, ranks); d.Err() != nil {
		_ = d.Close() // the first failure is the one that matters
		return nil, d.err
	}
	return d, nil
}

func (d *Device) open(rank, ranks int) {
	count, err := cu.NumDevices()
	if err != nil || count == 0 {
		d.err = unavailable(err)
		return
	}
	d.sharers = (ranks + count - 1) / count
	var name string
	var major, minor int
	var context cu.CUContext
	d.try("finding it", func() (err error) { d.device, err = cu.GetDevice(rank % count); return err })
	if d.try("reading its name", func() (err error) { name, err = d.device.Name(); return err }) {
		d.name = name
	}
	if d.try("reading its compute capability", func() (err error) { major, minor, err = d.device.ComputeCapability(); return err }) && major < oldestMajor {
		d.err = fmt.Errorf("%s has compute capability %d.%d, and sfnn needs %d.0; take a newer GPU, or %s", name, major, minor, oldestMajor, useTheCPU)
	}
	if d.err == nil && C.CUDA_VERSION >= 13000 && major == 7 && minor < 5 {
		d.err = fmt.Errorf("%s has compute capability %d.%d, which cuBLAS dropped in CUDA 13; run `make cuda` with CUDA 12, or %s", name, major, minor, useTheCPU)
	}
	d.retained = d.try("making a context (is it another process's alone?)", func() (err error) { context, err = d.device.RetainPrimaryCtx(); return err })
	d.try("taking its context", func() error { return cu.SetCurrentContext(context) })
	d.try("starting cuBLAS (is the driver older than the toolkit? See nvidia-smi)", func() error { return d.blas.Init() })
}

// unavailable explains why the driver did not start. scripts/cuda/driver.c has it start at the first call, and
// answers SharedObjectInitFailed if there is none to load.
func unavailable(err error) error {
	const stubLibrary = "UnknownErrorCode:34" // newer than the binding
	const advice = "; run on a node with a GPU (under Slurm, ask for one with --gres=gpu:1), or " + useTheCPU
	switch {
	case err == nil, errors.Is(err, cu.NoDevice):
		visible := ""
		if list, set := os.LookupEnv("CUDA_VISIBLE_DEVICES"); set {
			visible = fmt.Sprintf(" with CUDA_VISIBLE_DEVICES=%q", list)
		}
		return fmt.Errorf("no GPU: the NVIDIA driver shows no device%s%s", visible, advice)
	case errors.Is(err, cu.SharedObjectInitFailed):
		return errors.New("no NVIDIA driver: libcuda.so.1 cannot be loaded on this machine" + advice)
	case err.Error() == stubLibrary:
		return errors.New("no NVIDIA driver: libcuda.so.1 is the toolkit's stub; take its stubs folder out of LD_LIBRARY_PATH")
	}
	return fmt.Errorf("the NVIDIA driver does not start: %w; see what nvidia-smi says, or %s", err, useTheCPU)
}

func (d *Device) String() string { return d.name }

// try makes a call, unless an earlier one has failed.
func (d *Device) try(what string, call func() error) bool {
	if d.err == nil {
		d.note(what, call())
	}
	return d.err == nil
}

// note keeps the first failure.
func (d *Device) note(what string, err error) {
	switch {
	case err == nil || d.err != nil:
	case errors.Is(err, cu.OutOfMemory), errors.Is(err, cublas.AllocFailed):
		d.err = fmt.Errorf("too little GPU memory: %s ran out in %s; see what else nvidia-smi shows on it and run again, or %s", d.name, what, useTheCPU)
	default:
		d.err = fmt.Errorf("%s failed in %s: %w; finished work is kept. Try `sfnn-factor-cuda --self-test` and run again, or %s", d.name, what, err, useTheCPU)
	}
}

// Err is the first failure so far. That of a kernel shows only at a later call.
func (d *Device) Err() error {
	d.reported = d.err != nil
	return d.err
}

// Wait returns when all work is done.
func (d *Device) Wait() error {
	d.try("its work", cu.Synchronize)
	return d.Err()
}

// Close gives the GPU back. It returns a failure that Err has not.
func (d *Device) Close() error {
	defer runtime.UnlockOSThread()
	d.free(d.work)
	if d.module != nil {
		d.note("unloading the kernels", d.module.Unload())
	}
	d.note("closing cuBLAS", d.blas.Close())
	if d.retained {
		d.note("releasing its context", d.device.ReleasePrimaryCtx())
	}
	if d.reported {
		return nil
	}
	return d.err
}
