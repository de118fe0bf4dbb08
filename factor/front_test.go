package factor

import (
	"math/rand/v2"
	"testing"
)

func TestHeldFrontsLeaveRoomInMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		most := 1000 + random.IntN(20_000)
		for _, isComplex := range []bool{false, true} {
			// There are two, each of six times its R.
			if held := HeldColumns(most, isComplex); 12*Bytes(held, isComplex) > Bytes(most, isComplex) || held < min(most/4, 3072) {
				t.Errorf("the memory for %d columns holds fronts of %d", most, held)
			}
		}
	}
}

// twoCells have one column each, and share so many traces.
func twoCells(traces int) *Front {
	face := Range{2, 2 + traces}
	return NewFront(face.To, nil, NewFront(1, []Range{{0, 1}, face}), NewFront(2, []Range{{1, 2}, face}))
}

func TestAHeldFrontIsNotStreamed(t *testing.T) {
	for _, c := range []struct {
		columns, held int
		streamed      bool
	}{
		{streamedColumns - 1, 0, false}, {streamedColumns - 1, 100, false}, {streamedColumns, 0, true}, {2000, 2000, true}, {2000, 2001, false},
	} {
		root := twoCells(c.columns)
		root.Hold(c.held)
		root.Divide(1)
		if root.Streamed() != c.streamed || root.Children[0].Streamed() || (root.To == 2) != c.streamed {
			t.Errorf("%+v: streamed is %t, with %d shards", c, root.Streamed(), root.To)
		}
	}
}

// randomTree has no streamed front.
func randomTree(random *rand.Rand, leaves int) *Front {
	f := &Front{Columns: streamedColumns - 1 - random.IntN(500), Numbers: []Range{}}
	if f.Pivots = 1 + random.IntN(f.Columns); leaves > 1 {
		first := 1 + random.IntN(leaves-1)
		f.Children = []*Front{randomTree(random, first), randomTree(random, leaves-first)}
	}
	return f
}

func flopsBelow(f *Front) float64 {
	flops := f.Flops()
	for _, child := range f.Children {
		flops += flopsBelow(child)
	}
	return flops
}

func TestShardsAreTheLargestSubtreesWithinTheCap(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, leaves := range []int{1, 2, 10, 100, 600} {
		root, shards := randomTree(random, leaves), 0
		root.Divide(1)
		root.Walk(func(f *Front) bool {
			shard := f.To-f.From == 1
			if flops := flopsBelow(f); shard != (flops <= shardFlops) || f.From != shards {
				t.Errorf("%d leaves: %g flops are the shards from %d to %d, after %d others", leaves, flops, f.From, f.To, shards)
			}
			if shard {
				shards++
			}
			return !shard
		})
		if root.To != shards || leaves == 600 && shards == 1 {
			t.Errorf("%d leaves have %d shards, and the root counts %d", leaves, shards, root.To)
		}
		if root.Divide(shards + 3); root.To != min(shards+3, leaves) {
			t.Errorf("%d leaves have %d shards where %d were asked for", leaves, root.To, shards+3)
		}
	}
}
