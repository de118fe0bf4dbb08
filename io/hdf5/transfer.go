package hdf5

// #include "shim.h"
import "C"

import (
	"slices"
	"unsafe"
)

// selectBox selects the longest box that starts at element first and has at most limit elements, all
// consecutive. It returns its dataspaces in memory and in the file, and its length.
func (d *Dataset[T]) selectBox(c *call, first, limit int64) (memory, file C.hid_t, length int64) {
	start, count := make([]C.hsize_t, len(d.dims)), slices.Clone(d.dims)
	for axis, n := range d.dims {
		stride := product(d.dims[axis+1:])
		start[axis] = C.hsize_t(first/stride) % n
		if first%stride == 0 && limit >= stride {
			count[axis] = min(C.hsize_t(limit/stride), n-start[axis])
			break
		}
		count[axis] = 1
	}
	file = c.hold(C.H5Dget_space(d.id))
	c.check(C.H5Sselect_hyperslab(file, C.H5S_SELECT_SET, &start[0], nil, &count[0], nil))
	return c.space(count...), file, product(count)
}

// transfer moves data, from element first on, in slabs, since the library keeps some kilobytes for
// each chunk in a request.
func (d *Dataset[T]) transfer(c *call, first int64, data []T, move func(kind, memory, file C.hid_t, slab unsafe.Pointer) C.herr_t) {
	if len(data) == 0 || !c.ok() {
		return
	}
	kind := elementType[T](c)
	for len(data) > 0 && c.ok() && d.file.store.error == 0 {
		memory, file, length := d.selectBox(c, first, min(int64(len(data)), 256*maxChunkBytes/sizeOf[T]()))
		if c.ok() {
			c.check(move(kind, memory, file, address(data)))
		}
		first, data = first+length, data[length:]
	}
}

func (d *Dataset[T]) put(c *call, first int64, data []T) {
	d.transfer(c, first, data, func(kind, memory, file C.hid_t, slab unsafe.Pointer) C.herr_t {
		return C.H5Dwrite(d.id, kind, memory, file, defaults, slab)
	})
	if d.zeros == nil || !c.ok() {
		return
	}
	changed := false
	for i, piece := range pieces(d.zeros, first, data) {
		changed = d.zeros.note(i, allZero(piece)) || changed
	}
	if changed {
		d.saveZeros(c)
	}
}

func (d *Dataset[T]) saveZeros(c *call) {
	v := d.zeros.encode()
	c.closing(func() { c.setAttribute(d.id, zerosAttribute, C.H5T_NATIVE_INT64_g, address(v), C.hsize_t(len(v))) })
}

func (d *Dataset[T]) getUnchecked(c *call, first int64, into []T) {
	d.transfer(c, first, into, func(kind, memory, file C.hid_t, slab unsafe.Pointer) C.herr_t {
		return C.H5Dread(d.id, kind, memory, file, defaults, slab)
	})
}

func (d *Dataset[T]) get(c *call, first int64, into []T) {
	d.getUnchecked(c, first, into)
	if d.zeros == nil || !c.ok() {
		return
	}
	for i, piece := range pieces(d.zeros, first, into) {
		if !allZero(piece) || d.zeros.lists(i) {
			continue
		}
		lo, hi := d.zeros.chunk(i)
		if hi = min(hi, product(d.dims)); int64(len(piece)) < hi-lo {
			piece = make([]T, hi-lo)
			d.getUnchecked(c, lo, piece)
		}
		if allZero(piece) {
			c.failf("values %d to %d have been replaced by zeros", lo, hi-1)
			return
		}
	}
}
