package factor

import (
	"math"
	"slices"
	"testing"
)

var slowNode = Machine{Rate: 50e9, Threads: 1, Link: 10e9, Disk: 1e9}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

func TestTheModelHasTheFlopsOfAQR(t *testing.T) {
	const width, rows = 50_000, 87_500
	for _, ranks := range []int{1, 7} {
		job := Job{Width: width, ChunkRows: 4096, Ranks: ranks}
		update, merge := slowNode.Update(job, 0, rows), slowNode.Merge(job, width, width)
		// Blocks cost a little more than single reflections, and most in the short chunks at the head of a triangle.
		if over := sum(update.Flops) / Flops(rows, width, 1, true, false); over < 1 || over > 1.05 {
			t.Errorf("an update on %d ranks has %g times the flops", ranks, over)
		}
		if over := sum(merge.Flops) / (2.0 / 3 * width * width * width); over < 1 || over > 1.05 {
			t.Errorf("a merge on %d ranks has %g times the flops", ranks, over)
		}
		if (update.Bytes == 0) != (ranks == 1) || update.Seconds < slices.Max(update.Flops)/slowNode.Rate {
			t.Errorf("%d ranks: %+v", ranks, update)
		}
	}
}

func TestAWideRKeepsManyNodesBusyAndANarrowOneDoesNot(t *testing.T) {
	efficiency := func(node Machine, width, ranks int) float64 {
		seconds := func(ranks int) float64 {
			plan, _ := NewTeamPlan(width, ranks, false, math.MaxInt64, math.MaxInt64)
			return node.Update(Job{Width: width, ChunkRows: plan.ChunkRows, Ranks: ranks}, 0, int64(width)*7/4).Seconds
		}
		return seconds(1) / seconds(ranks) / float64(ranks)
	}
	slowLink := slowNode
	slowLink.Link = 10e6
	if wide, narrow, starved := efficiency(slowNode, 200_000, 64), efficiency(slowNode, 8000, 64), efficiency(slowLink, 200_000, 64); wide < 0.7 || wide > 1 || narrow > 0.3 || starved > 0.3 {
		t.Errorf("the efficiencies are %g, %g and %g", wide, narrow, starved)
	}
}

func TestEachRankPlansForItsShare(t *testing.T) {
	const width = 200_000
	one, _ := NewPlan(width, false, math.MaxInt64, math.MaxInt64)
	each, _ := NewTeamPlan(width, 64, false, math.MaxInt64, math.MaxInt64)
	if each.ChunkRows != teamRows || !each.Resident || each.Bytes < Bytes(width, false)/64 || each.Bytes > one.Bytes/40 {
		t.Errorf("one rank plans %+v, and each of 64 %+v", one, each)
	}
	if narrow, _ := NewTeamPlan(8000, 2, false, math.MaxInt64, math.MaxInt64); narrow.ChunkRows != bestRows {
		t.Errorf("two ranks plan %+v", narrow)
	}
	if tiles := []int{tileOf(width, 1), tileOf(width, 2), tileOf(width, 64), tileOf(100, 64)}; !slices.Equal(tiles, []int{tileBlocks, tileBlocks, 13 / rankTiles, 1}) {
		t.Errorf("the tiles have %v blocks", tiles)
	}
}

func TestRanksPartWhereThatEndsSooner(t *testing.T) {
	leaf := func(shard int) *Front { return &Front{From: shard, To: shard + 1, Numbers: []Range{}} }
	over := func(a, b *Front) *Front {
		return &Front{From: a.From, To: b.To, Children: []*Front{a, b}, Numbers: []Range{}}
	}
	for name, c := range map[string]struct {
		left, right float64 // seconds on one rank
		shared      bool    // and more ranks divide them
		first       int
		seconds     float64
	}{
		"serial children":  {5, 5, false, 2, 5},
		"uneven ones":      {9, 3, false, 3, 9},
		"shared ones":      {7, 5, true, 0, 3},
		"one that is done": {0, 5, false, 0, 5},
	} {
		root := over(leaf(0), leaf(1))
		m := Mapping{Seconds: func(f *Front, ranks int) float64 {
			if !c.shared {
				ranks = 1
			}
			return map[*Front]float64{root.Children[0]: c.left, root.Children[1]: c.right}[f] / float64(ranks)
		}}
		var visits []int
		m.Walk(root, 0, 4, func(_ *Front, rank, ranks int) { visits = append(visits, rank, ranks) })
		want := []int{0, c.first, c.first, 4 - c.first, 0, 4}
		if c.first == 0 {
			want = []int{0, 4, 0, 4, 0, 4}
		}
		if m.Time(root, 4) != c.seconds || !slices.Equal(visits, want) {
			t.Errorf("%s: %g s, on the ranks %v", name, m.Time(root, 4), visits)
		}
	}
	if m := (Mapping{Seconds: func(*Front, int) float64 { return 1 }}); m.First(TSQR(2, 100), 4) != 0 {
		t.Error("the shards of one cell part the team")
	}
}
