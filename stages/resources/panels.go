package resources

import (
	"errors"

	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/factor"
)

// forecastPanels has a row for each column.
func forecastPanels(setting choose.Setting, c *choose.Panels, shards int) (s Size, err error) {
	p := setting.Problem
	width := c.Columns + assemble.Sides(p)
	s = Size{Columns: c.Columns, Made: int64(c.Columns), Factored: int64(c.Columns), Flops: c.Flops(shards, p.Complex), Integrals: c.Work, R: factor.Bytes(width, p.Complex)}
	if setting.Boundary() == nil {
		return s, errors.New("this sfnn does not lay the panels that the run was begun with; run again with --replace")
	}
	space := setting.Boundary().Space(c.Level)
	for _, e := range space.Elements {
		s.Points += int64(len(space.Rule(&e)))
	}
	// Each shard's R is as wide as the whole, and is saved beside its last checkpoint and its scratch copy.
	s.Disk = 3*s.R*int64(min(shards, 2)) + 48*s.Points
	s.Plan, err = Plan(p, width, s.Factored)
	return s, err
}
