package factor

import (
	"math"
	"math/cmplx"

	"sfnn/factor/blas"
)

// leafColumns is where the recursion ends and reflections are applied one at a time.
const leafColumns = 8

// panel is the recursive QR factorisation of a tall matrix, v = (I − V·T·Vᴴ)·R. V takes the place of v, with its
// ones and zeros stored, so that every product with it is a plain matrix product.
type panel[T Scalar] struct {
	v, t, r blas.Matrix[T]
	terms   blas.Matrix[T] // work space: for each slab, room for a quarter of T
	share   func(count int, piece func(i int))
}

// slabs is the number of pieces for a product with v. A narrow one is over before another thread could wake.
func (p panel[T]) slabs(v blas.Matrix[T]) int {
	if v.Cols < 2*leafColumns {
		return 1
	}
	return ceilDiv(v.Rows, slabRows)
}

func slabOf[T Scalar](a blas.Matrix[T], i, slabs int) blas.Matrix[T] {
	return a.Slice(i*a.Rows/slabs, (i+1)*a.Rows/slabs, 0, a.Cols)
}

// inner sets w = vᴴ·c, as a sum over slabs in a fixed order.
func (p panel[T]) inner(w, v, c blas.Matrix[T]) {
	slabs := p.slabs(v)
	term := func(i int) blas.Matrix[T] {
		if i == 0 {
			return w
		}
		return blas.Matrix[T]{Data: p.terms.Col(i), Rows: w.Rows, Cols: w.Cols, Stride: w.Rows}
	}
	p.share(slabs, func(i int) { blas.Inner(term(i), slabOf(v, i, slabs), slabOf(c, i, slabs)) })
	for i := 1; i < slabs; i++ {
		blas.Add(w, 1, term(i))
	}
}

// factor makes min(rows, columns) reflections.
func (p panel[T]) factor() {
	count := min(p.v.Rows, p.v.Cols)
	p.recurse(0, count)
	if count < p.v.Cols {
		p.reflect(0, count, p.v.Cols)
	}
}

// recurse factors columns [j0, j1), from row j0 down.
func (p panel[T]) recurse(j0, j1 int) {
	if j1-j0 <= leafColumns {
		p.leaf(j0, j1)
		return
	}
	mid := j0 + ceilDiv(j1-j0, 2*leafColumns)*leafColumns
	p.recurse(j0, mid)
	p.reflect(j0, mid, j1)
	p.recurse(mid, j1)

	// T₁₂ = −T₁·V₁ᴴ·V₂·T₂
	t12 := p.t.Slice(j0, mid, mid, j1)
	p.inner(t12, p.v.Slice(mid, p.v.Rows, j0, mid), p.v.Slice(mid, p.v.Rows, mid, j1))
	blas.TrmmLeft(blas.Plain, -1, p.t.Slice(j0, mid, j0, mid), t12)
	blas.TrmmRight(t12, p.t.Slice(mid, j1, mid, j1))
}

// reflect applies reflections [j0, mid) to columns [mid, j1), and moves the rows that this finishes to R.
func (p panel[T]) reflect(j0, mid, j1 int) {
	v, c := p.v.Slice(j0, p.v.Rows, j0, mid), p.v.Slice(j0, p.v.Rows, mid, j1)
	w := p.r.Slice(j0, mid, mid, j1)
	p.inner(w, v, c)
	blas.TrmmLeft(blas.Adjoint, 1, p.t.Slice(j0, mid, j0, mid), w)
	slabs := p.slabs(v)
	p.share(slabs, func(i int) { blas.Subtract(slabOf(c, i, slabs), slabOf(v, i, slabs), w) })
	for j := range w.Cols {
		clear(c.Col(j)[:copy(w.Col(j), c.Col(j))])
	}
}

func (p panel[T]) leaf(j0, j1 int) {
	products := make([]T, j1-j0)
	for j := j0; j < j1; j++ {
		v := p.v.Col(j)[j:]
		tau, beta := householder(v)
		p.r.Col(j)[j] = beta

		// One sweep serves the columns on the left, for T, and those on the right, for the reflection.
		blas.Gemv(blas.Adjoint, p.v.Slice(j, p.v.Rows, j0, j1), v, products)
		blas.Ger(-conj(tau), v, products[j+1-j0:], p.v.Slice(j, p.v.Rows, j+1, j1))
		for c := j + 1; c < j1; c++ {
			p.r.Col(c)[j], p.v.Col(c)[j] = p.v.Col(c)[j], 0
		}
		for i := j0; i < j; i++ {
			var sum T
			for c := i; c < j; c++ {
				sum += p.t.Col(c)[i] * products[c-j0]
			}
			p.t.Col(j)[i] = -tau * sum
		}
		p.t.Col(j)[j] = tau
	}
}

// householder overwrites x with the v, v[0] = 1, for which (I − tau·v·vᴴ)ᴴ·x = beta·e₀.
func householder[T Scalar](x []T) (tau, beta T) {
	const tiny, lift = 0x1p-960, 0x1p+600
	rest := blas.Norm(x[1:])
	if rest == 0 {
		beta, x[0] = x[0], 1
		return 0, beta
	}
	alpha := ToComplex(x[0])
	length := math.Hypot(cmplx.Abs(alpha), rest)
	if length < tiny { // a subnormal length has too few digits to keep the reflection orthogonal
		blas.Scale(lift, x)
		tau, beta = householder(x)
		return tau, beta * (1 / lift)
	}
	b := complex(-math.Copysign(length, real(alpha)), 0)
	blas.Scale(FromComplex[T](1/(alpha-b)), x[1:])
	x[0] = 1
	return FromComplex[T]((b - alpha) / b), FromComplex[T](b)
}

// adjoint sets dst = srcᴴ, both in host memory.
func adjoint[T Scalar](dst, src Rows[T]) {
	i := 0
	for ; i+8 <= src.Rows; i += 8 { // which fill a line of the cache
		a := src.Row(i)
		b, c, d := src.Row(i + 1)[:len(a)], src.Row(i + 2)[:len(a)], src.Row(i + 3)[:len(a)]
		e, f, g, h := src.Row(i + 4)[:len(a)], src.Row(i + 5)[:len(a)], src.Row(i + 6)[:len(a)], src.Row(i + 7)[:len(a)]
		for j := range a {
			to := (*[8]T)(dst.Data[j*dst.Stride+i:])
			to[0], to[1], to[2], to[3] = a[j], b[j], c[j], d[j]
			to[4], to[5], to[6], to[7] = e[j], f[j], g[j], h[j]
		}
	}
	for ; i < src.Rows; i++ {
		for j, x := range src.Row(i) {
			dst.Data[j*dst.Stride+i] = x
		}
	}
	if z, ok := any(dst).(Rows[complex128]); ok && src.Rows > 0 {
		for j := range z.Rows {
			row := z.Row(j)
			for i, x := range row {
				row[i] = cmplx.Conj(x)
			}
		}
	}
}
