package assemble

// key is a counter-based generator: a value depends only on the key and its
// index, so threads, chunks and restarts cannot change it.
type key uint64

// at is SplitMix64's output function on the index'th state.
func (k key) at(index uint64) uint64 {
	z := uint64(k) + (index+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// split gives the key of an independent stream.
func (k key) split(stream int) key { return key(k.at(uint64(stream))) }

// uniform lies in [0, 1).
func (k key) uniform(index int) float64 { return float64(k.at(uint64(index))>>11) / (1 << 53) }

func (k key) sign(index int64) float64 { return 1 - 2*float64(k.at(uint64(index))>>63) }
