package hdf5

// #include "shim.h"
import "C"

import (
	"path"
	"strings"
)

func absolute(name string) string { return path.Clean("/" + name) }

// Has reports whether there is a group or dataset called name.
func (f *File) Has(name string) (found bool) {
	err := f.read(name, func(c *call) { found = f.has(c, name) })
	return found && err == nil
}

func (f *File) has(c *call, name string) bool {
	name = absolute(name)
	return name == "/" || f.has(c, path.Dir(name)) && C.H5Lexists(f.id, c.str(name), defaults) > 0
}

// object opens a group or dataset for the length of the call.
func (f *File) object(c *call, name string) C.hid_t {
	if !f.has(c, name) {
		c.failf("not in the file")
		return -1
	}
	return c.hold(C.H5Oopen(f.id, c.str(absolute(name)), defaults))
}

// ensure makes name a group if there is nothing of that name.
func (f *File) ensure(c *call, name string) {
	if name = absolute(name); !f.has(c, name) && c.ok() {
		f.ensure(c, path.Dir(name))
		link, group := c.utf8Names(C.H5P_CLS_LINK_CREATE_ID_g), c.creation(C.H5P_CLS_GROUP_CREATE_ID_g)
		c.hold(C.H5Gcreate2(f.id, c.str(name), link, group, defaults))
	}
}

// List returns the names of a group's members, without the group's own path, in byte order.
func (f *File) List(group string) ([]string, error) {
	var names []string
	err := f.read(group, func(c *call) {
		id, here := f.object(c, group), c.str(".")
		var info C.H5G_info_t
		c.check(C.H5Gget_info(id, &info))
		for i := C.hsize_t(0); i < info.nlinks && c.ok(); i++ {
			nameInto := func(text []byte) int {
				return c.check(C.int(C.H5Lget_name_by_idx(id, here, C.H5_INDEX_NAME, C.H5_ITER_INC, i,
					(*C.char)(address(text)), C.size_t(len(text)), defaults)))
			}
			text := make([]byte, nameInto(nil)+1)
			nameInto(text)
			names = append(names, strings.TrimRight(string(text), "\x00"))
		}
	})
	if err != nil {
		return nil, err
	}
	return names, nil
}
