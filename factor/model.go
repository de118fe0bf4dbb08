package factor

import "slices"

const (
	// panelSerial is the part of a panel that one thread does, as the flops of a matrix product that take as long,
	// for each element. Measured; the rest runs at the rate of products.
	panelSerial = 150
	// crossings is how often a broadcast takes the time of its bytes on one link: twice in the network, as a scatter and
	// a gather or a pipelined tree do, and once for the copies at its ends.
	crossings = 3
	// meeting is the seconds in which ranks agree that they are ready: about the longest nap of one that waits.
	meeting = 1e-3
)

// Machine is what the model of a team knows of each rank's node.
type Machine struct {
	Rate       float64 // flops a second in matrix products, on all its threads
	Threads    int
	Link, Disk float64 // bytes a second, to other nodes and to files
}

// Cost is what the model gives for some work of a team.
type Cost struct {
	Seconds float64
	Flops   []float64 // of each rank
	Bytes   float64   // that all ranks together receive from others
}

// Job is the making of one R.
type Job struct {
	Width, ChunkRows, Ranks int
	Complex                 bool
}

// Update is the cost of adding rows to an R with some filled rows, and of saving it.
func (m Machine) Update(j Job, filled int, rows int64) Cost {
	c := Cost{Flops: make([]float64, j.Ranks)}
	for ; rows > 0 && filled < j.Width; rows -= int64(j.ChunkRows) {
		height := int(min(rows, int64(j.ChunkRows)))
		m.pass(&c, j, filled, Rest{Rows: height, Diagonal: dense}, 1)
		filled = min(filled+height, j.Width)
	}
	if rows > 0 { // all chunks cost the same from here on
		m.pass(&c, j, filled, Rest{Rows: j.ChunkRows, Diagonal: dense}, float64(rows/int64(j.ChunkRows)))
		m.pass(&c, j, filled, Rest{Rows: int(rows % int64(j.ChunkRows)), Diagonal: dense}, 1)
	}
	m.file(&c, j, filled, filled)
	return c
}

// Merge is the cost of reading two triangles of so many rows, merging them, and saving the result.
func (m Machine) Merge(j Job, first, second int) Cost {
	c := Cost{Flops: make([]float64, j.Ranks)}
	for _, shape := range mergeChunks(j.Width, j.ChunkRows, 0, second) {
		m.pass(&c, j, min(j.Width, first+shape.Diagonal), shape, 1)
	}
	b := BlockRows(j.Width)
	for _, rows := range []int{first, second} {
		m.file(&c, j, rows, min(ceilDiv(rows, b)*b, j.Width))
	}
	rows := min(first+second, j.Width)
	m.file(&c, j, rows, rows)
	return c
}

// Read is the time in which a team reads an R for back-substitution.
func (m Machine) Read(j Job) float64 {
	return float64(Bytes(j.Width, j.Complex))/m.Disk/float64(j.Ranks) + m.meetings(j, ceilDiv(j.Width, BlockRows(j.Width)))
}

func (m Machine) meetings(j Job, count int) float64 {
	if j.Ranks == 1 {
		return 0
	}
	return float64(count) * meeting
}

// file adds the way of some rows between a file and the ranks, which pass so many rows among them.
func (m Machine) file(c *Cost, j Job, rows, passed int) {
	b, ranks, size := BlockRows(j.Width), float64(j.Ranks), float64(scalarBytes(j.Complex))
	var bytes float64
	for first := 0; first < passed; first += b {
		bytes += float64(min(b, passed-first)) * float64(j.Width-first) * size * (ranks - 1) / ranks
	}
	c.Bytes += bytes
	c.Seconds += float64(TriangleSize(j.Width, rows))*size/m.Disk/ranks + crossings*bytes/m.Link/ranks + m.meetings(j, ceilDiv(passed, b))
}

// pass adds some passes of one shape. A step lasts as long as the rank with the most columns works on it, or as long as
// the next step's panel takes to be updated, factored and broadcast, whichever is longer.
func (m Machine) pass(c *Cost, j Job, filled int, shape Rest, times float64) {
	b, threads, kind := BlockRows(j.Width), float64(m.Threads), 1.0
	if j.Complex {
		kind = 4
	}
	held := make([]int, j.Ranks)
	for _, s := range schedule[float64](j.Width, filled, shape) {
		h, rows := float64(s.height), float64(s.hi-s.lo)
		column, panel := kind*h*(4*rows+h), kind*h*h*(3*rows+h)
		if s.entering() > 0 {
			column += kind * 4 * h * h
		}
		for rank := range held {
			held[rank] = dealt(j.Width, j.Ranks, rank, j.Width) - dealt(j.Width, j.Ranks, rank, (s.k+1)*b)
			c.Flops[rank] += times * column * float64(held[rank])
		}
		c.Flops[s.k%j.Ranks] += times * panel

		bytes := h * (2*h + rows) * float64(scalarBytes(j.Complex))
		c.Bytes += times * bytes * float64(j.Ranks-1)
		broadcast := m.meetings(j, 1) + crossings*bytes/m.Link*float64(min(j.Ranks-1, 1))
		serial, lanes := kind*panelSerial*h*(h+rows), min(threads, float64(max(ceilDiv(s.hi-s.lo, slabRows), 1)))
		most := float64(slices.Max(held))
		work := (column*most+(panel+serial)/float64(j.Ranks))/m.Rate + broadcast/threads
		path := ((column*min(most, float64(b))+panel)/lanes+serial)*threads/m.Rate + broadcast
		c.Seconds += times * max(work, path)
	}
}
