package hdf5

// #include "shim.h"
import "C"

import (
	"bytes"
	"math"
	"unsafe"
)

// Is says whether data are an HDF5 file. Its signature may follow a block of the user's, as in MATLAB's files.
func Is(data []byte) bool {
	for at := 0; at < len(data); at = max(512, 2*at) {
		if bytes.HasPrefix(data[at:], []byte("\x89HDF\r\n\x1a\n")) {
			return true
		}
	}
	return false
}

// ReadNumbers gives a dataset of at most so many real numbers of any type, from the bytes of a file that another program
// wrote, and its dimensions, slowest first. Values that netCDF's attributes mark as missing are NaN. No other file is read.
func ReadNumbers(image []byte, name string, most int64) (values []float64, dims []int, err error) {
	err = withLibrary(func(c *call) {
		file := c.hold(C.sfnn_open_image(address(image), C.size_t(len(image))))
		if !c.ok() {
			return
		}
		id := C.sfnn_open_own_dataset(file, c.str(absolute(name)))
		if id < 0 {
			c.failf("it has no dataset %s of its own; `h5ls -r` lists what it has", absolute(name))
			return
		}
		space, properties := c.hold(C.H5Dget_space(c.hold(id))), c.hold(C.H5Dget_create_plist(id))
		class, shape := C.H5Tget_class(c.hold(C.H5Dget_type(id))), c.dims(space)
		switch count := product(shape); {
		case class != C.H5T_FLOAT && class != C.H5T_INTEGER || len(shape) == 0 || count == 0:
			c.failf("%s is not an array of real numbers", name)
		case count < 0 || count > most:
			c.failf("%s has the shape %v, which is above the limit of %d values", name, shape, most)
		case C.H5Pget_layout(properties) == C.H5D_VIRTUAL || c.check(C.H5Pget_external_count(properties)) > 0:
			c.failf("%s keeps its values in other files; copy them into this one", name)
		case C.H5Dget_storage_size(id) == 0 || C.H5Pget_layout(properties) == C.H5D_CHUNKED && !c.hasAllChunks(id, space, properties, shape):
			c.failf("%s has gaps: part of its shape %v was never written", name, shape)
		case c.hasAttribute(id, "scale_factor") || c.hasAttribute(id, "add_offset"):
			c.failf("%s is packed with a scale_factor or an add_offset; store the values themselves", name)
		case c.ok():
			values = make([]float64, count)
			c.check(C.H5Dread(id, C.H5T_NATIVE_DOUBLE_g, defaults, defaults, defaults, address(values)))
			c.markMissing(id, "_FillValue", values)
			c.markMissing(id, "missing_value", values)
			blank(values, defaultFill)
		}
		for _, n := range shape {
			dims = append(dims, int(n))
		}
	})
	return values, dims, err
}

func (c *call) markMissing(dataset C.hid_t, attribute string, values []float64) {
	if !c.hasAttribute(dataset, attribute) {
		return
	}
	id, missing := c.openAttribute(dataset, attribute), math.NaN()
	if C.H5Sget_simple_extent_npoints(c.hold(C.H5Aget_space(id))) == 1 {
		c.check(C.H5Aread(id, C.H5T_NATIVE_DOUBLE_g, unsafe.Pointer(&missing)))
	}
	blank(values, missing)
}

// defaultFill is netCDF's, which no attribute names.
const defaultFill = 0x1.ep122

// blank allows for values in single precision beside an attribute in double.
func blank(values []float64, missing float64) {
	for i, v := range values {
		if v == missing || v == float64(float32(missing)) {
			values[i] = math.NaN()
		}
	}
}
