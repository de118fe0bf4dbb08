package rfile

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"unsafe"

	"sfnn/factor"
	"sfnn/io/durable"
)

const frontsMagic, frontsVersion = "SFNN-F\r\n", 2

// Fronts is the layout of a file that holds the R of several small fronts, as blocks of known sizes.
type Fronts[T factor.Scalar] struct {
	Path    string
	header  []byte
	offsets []int64 // of each block, and of the end
}

// NewFronts lays out blocks of so many elements. fingerprint says what they are made from.
func NewFronts[T factor.Scalar](path, fingerprint string, sizes []int) Fronts[T] {
	f := Fronts[T]{Path: path, header: seal(append(order.AppendUint32([]byte(frontsMagic), frontsVersion), fingerprint...))}
	f.offsets = []int64{int64(len(f.header))}
	for k, n := range sizes {
		f.offsets = append(f.offsets, f.offsets[k]+int64(n)*int64(unsafe.Sizeof(*new(T)))+sumBytes)
	}
	return f
}

func (f Fronts[T]) sum(k int, block []T) []byte {
	return order.AppendUint32(nil, crc32.Update(lastSum(f.header)^uint32(k), castagnoli, bytesOf(block)))
}

// Write stores the file durably. produce puts each block once, in any order and from any goroutine.
func (f Fronts[T]) Write(produce func(put func(k int, block []T) error) error) error {
	return durable.Write(f.Path, func(tmp string) error {
		file, err := os.Create(tmp)
		if err != nil {
			return err
		}
		if _, err = file.Write(f.header); err == nil {
			err = produce(func(k int, block []T) error {
				_, err := file.WriteAt(bytesOf(block), f.offsets[k])
				if err == nil {
					_, err = file.WriteAt(f.sum(k, block), f.offsets[k+1]-sumBytes)
				}
				return err
			})
		}
		return errors.Join(err, file.Close())
	})
}

// Read checks the first count blocks, and hands them to use in order. It keeps none.
func (f Fronts[T]) Read(count int, use func(k int, block []T) error) error {
	file, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	expect := func(want []byte, cause string) error {
		got := make([]byte, len(want))
		if _, err := io.ReadFull(file, got); err != nil || bytes.Equal(got, want) {
			return readError(f.Path, err)
		}
		return durable.Damaged(f.Path, errors.New(cause))
	}
	err = expect(f.header, "it was made from something else")
	var block []T
	for k := 0; k < count && err == nil; k++ {
		n := int((f.offsets[k+1] - f.offsets[k] - sumBytes) / int64(unsafe.Sizeof(*new(T))))
		block = slices.Grow(block[:0], n)[:n]
		if _, err := io.ReadFull(file, bytesOf(block)); err != nil {
			return readError(f.Path, err)
		}
		if err = expect(f.sum(k, block), "a front fails its checksum"); err == nil {
			err = use(k, block)
		}
	}
	return err
}
