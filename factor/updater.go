package factor

import (
	"context"
	"fmt"
	"math"
)

const (
	maxWindow  = 3    // steps in flight: one being finished, one being applied, one being loaded or factored
	slabRows   = 1024 // most rows of a tile that one thread takes at a time
	tileBlocks = 8    // block columns in a tile on the host
	rankTiles  = 6    // that a rank should have, so that a panel which arrives does not wait long for a worker
)

// tileOf is how many of one rank's block columns make a tile on the host.
func tileOf(width, ranks int) int {
	if ranks == 1 {
		return tileBlocks
	}
	return min(max(width/(BlockRows(width)*ranks*rankTiles), 1), tileBlocks)
}

// window is how many block rows an update holds at once. Each chunk costs a pass over R whatever its height, so a short
// one gains more from a block row's memory than from a third step in flight.
func window(width, chunkRows int) int {
	if chunkRows < 4*BlockRows(width) {
		return maxWindow - 1
	}
	return maxWindow
}

// Updater updates an R with chunks of rows. It owns the chunk and all work space. One goroutine uses it at a time.
type Updater[T Scalar] struct {
	backend Backend[T]
	deal    Deal
	width   int
	block   int
	tile    int // in block columns

	chunk    Rows[T]
	rest     Rest
	restRows Rows[T] // in the chunk
	transit  []T     // some of them, on their way from or to a file
	staging  Rows[T] // a device's panel, on the host
	diagonal Rows[T] // the adjoint of a new diagonal block; its upper triangle stays zero
	terms    Rows[T] // the panel's
	slots    [maxWindow]reflectors[T]
	workers  []scratch[T]
	helpers  int // goroutines that only take slabs, and so need no scratch
	frees    []func()
}

// NewUpdater makes an Updater for chunks of up to chunkRows rows of the given width.
func NewUpdater[T Scalar](b Backend[T], width, chunkRows int) (*Updater[T], error) {
	return NewUpdaterWithin(b, Deal{Width: width}, chunkRows, math.MaxInt64)
}

// NewUpdaterWithin uses only as many threads as need no more than spare bytes beyond a Plan's. That changes no bit.
// Its chunks have the columns of the deal. All ranks of a team give the same chunkRows, and make the same calls.
func NewUpdaterWithin[T Scalar](b Backend[T], d Deal, chunkRows int, spare int64) (*Updater[T], error) {
	width, ranks, held := d.Width, d.Team.Size(), max(d.Held(0), 1)
	if width < 1 || chunkRows < 1 {
		return nil, fmt.Errorf("cannot take chunks of %d rows and %d columns", chunkRows, width)
	}
	f := &Updater[T]{backend: b, deal: d, width: width, block: BlockRows(width), tile: tileOf(width, ranks) * ranks}
	blocks, slabs := ceilDiv(width, f.block), ceilDiv(f.block+chunkRows, slabRows)
	workers := min(blocks, blocks/f.tile+3)
	if !b.Host() {
		f.tile, workers = blocks, 1
	}
	workers, f.helpers = threadMemory(width, ranks, sizeOf[T](), chunkRows).team(threads(), workers, slabs, spare)

	var err error
	alloc := func(in Backend[T], rows, cols int) (a Rows[T]) {
		if err != nil {
			return a
		}
		if a, err = in.Alloc(rows, cols); err == nil {
			f.frees = append(f.frees, func() { in.Free(a) })
		}
		return a
	}
	host := CPU[T]()
	f.chunk, f.diagonal = alloc(b, chunkRows, held), alloc(host, f.block, f.block)
	f.terms = alloc(host, slabs, f.block*f.block/4)
	for i := range f.slots {
		v, t := alloc(host, f.block, f.block+chunkRows), alloc(host, f.block, f.block)
		f.slots[i] = reflectors[T]{v, t, v, t}
		if !b.Host() {
			f.slots[i].v, f.slots[i].t = alloc(b, v.Rows, v.Cols), alloc(b, t.Rows, t.Cols)
		}
	}
	for range workers {
		f.workers = append(f.workers, scratch[T]{terms: alloc(b, f.slabs(chunkRows)*f.block, min(held, ceilDiv(f.tile, ranks)*f.block))})
	}
	if !b.Host() {
		f.staging, f.workers[0].top = alloc(host, chunkRows, f.block), alloc(b, f.block, held)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// slabs is the number of pieces into which the rows of a tile are divided.
func (f *Updater[T]) slabs(rows int) int {
	if !f.backend.Host() {
		return min(rows, 1)
	}
	return ceilDiv(rows, slabRows)
}

// Close frees the Updater's memory. No chunk may be used afterwards.
func (f *Updater[T]) Close() {
	for _, free := range f.frees {
		free()
	}
	*f = Updater[T]{}
}

// Chunk returns rows of zeros in the back end's memory, to be filled and passed to Update. Every call returns the same memory.
func (f *Updater[T]) Chunk(rows int) (Rows[T], error) {
	if rows < 0 || rows > f.chunk.Rows {
		return Rows[T]{}, fmt.Errorf("a chunk of %d rows was asked for, and the most is %d", rows, f.chunk.Rows)
	}
	chunk := f.chunk.corner(rows, f.deal.Held(0))
	if rows > 0 && chunk.Cols > 0 {
		f.backend.Zero(chunk)
	}
	return chunk, f.backend.Err()
}

// Update replaces r by the triangular factor of [r; chunk], and overwrites the chunk.
// After a failure r is half changed, and refuses further use.
func (f *Updater[T]) Update(r Store[T], chunk Rows[T]) error {
	return f.UpdateUntil(context.Background(), r, chunk, nil)
}

// UpdateUntil is Update, which a cancellation stops after a few block rows. That is no error, and leaves a Rest.
// If progress is not nil it is told the share of the flops that is done.
func (f *Updater[T]) UpdateUntil(ctx context.Context, r Store[T], chunk Rows[T], progress func(done float64)) error {
	if r.Deal() != f.deal || chunk.Cols != f.deal.Held(0) || chunk.Rows > f.chunk.Rows {
		return fmt.Errorf("an updater for %d×%d chunks cannot take %d×%d into an R of width %d",
			f.chunk.Rows, f.width, chunk.Rows, chunk.Cols, r.Width())
	}
	shape := Rest{Rows: chunk.Rows, Diagonal: dense}
	return f.pass(ctx, r, chunk, shape, f.meter(schedule[T](f.width, r.Filled(), shape), progress))
}

// pass takes a chunk of some shape through r, and notes the rest if it is stopped.
func (f *Updater[T]) pass(ctx context.Context, r Store[T], chunk Rows[T], shape Rest, ended func(*step[T])) error {
	if err := r.Begin(); err != nil {
		return err
	}
	p := pass[T]{Updater: f, r: r, chunk: chunk, window: window(f.width, f.chunk.Rows), steps: schedule[T](f.width, r.Filled(), shape), ended: ended}
	if shape.Diagonal != dense && f.deal.Team == nil {
		p.window-- // the other R lends a block row, and a merge must need no more memory than an update
	}
	f.rest = Rest{}
	if err := p.run(ctx); err != nil {
		return err
	}
	if p.end < len(p.steps) {
		entered := p.steps[p.end-1].lo
		f.rest = shape.slice(entered, shape.Rows)
		f.rest.Column = p.steps[p.end].k * f.block
		f.restRows = chunk.Slice(entered, shape.Rows, 0, chunk.Cols)
	}
	r.Commit(min(f.width, r.Filled()+shape.Rows-f.rest.Rows))
	return nil
}

// meter tells progress the share of the steps' flops that is done as each of them ends.
func (f *Updater[T]) meter(steps []step[T], progress func(done float64)) func(*step[T]) {
	if progress == nil {
		return nil
	}
	cost := func(s *step[T]) float64 { return float64(s.height+s.hi-s.lo) * float64(f.width-s.k*f.block) }
	var done, total float64
	for i := range steps {
		total += cost(&steps[i])
	}
	return func(s *step[T]) {
		done += cost(s)
		progress(done / total)
	}
}

// dense is the diagonal of a chunk that has no known zeros.
const dense = -1

// schedule lists the steps that take a chunk into an R with the given filled rows.
// Neither the shape's column nor its diagonal is above filled.
func schedule[T Scalar](width, filled int, shape Rest) (steps []step[T]) {
	rows, diagonal, block := shape.Rows, shape.Diagonal, BlockRows(width)
	for k, lo := max(diagonal, shape.Column)/block, 0; k*block < width && lo < rows; k++ {
		first := k * block
		height := min(block, width-first)
		s := step[T]{k: k, filled: min(max(filled-first, 0), height), hi: rows}
		if diagonal != dense {
			s.hi = min(rows, first+height-diagonal)
		}
		s.height = min(height, s.filled+s.hi-lo)
		lo += s.entering()
		s.lo = lo
		steps = append(steps, s)
	}
	return steps
}
