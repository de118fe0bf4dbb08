package factor

import (
	"math/cmplx"
	"unsafe"
)

// Scalar is an element of a matrix.
type Scalar interface{ float64 | complex128 }

func sizeOf[T Scalar]() int {
	var x T
	return int(unsafe.Sizeof(x))
}

func toComplex[T Scalar](x T) (z complex128) {
	*(*T)(unsafe.Pointer(&z)) = x
	return z
}

// fromComplex drops the imaginary part if T is real.
func fromComplex[T Scalar](z complex128) T { return *(*T)(unsafe.Pointer(&z)) }

func conj[T Scalar](x T) T { return fromComplex[T](cmplx.Conj(toComplex(x))) }
