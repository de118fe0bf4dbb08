package resources

import (
	"sfnn/assemble"
	"sfnn/assemble/choose"
	"sfnn/factor"
)

// forecastPanels has a row for each column.
func forecastPanels(setting choose.Setting, choice choose.Choice, shards int) (s Size, err error) {
	p, c, parities := setting.Problem, choice.Panels, choice.Parities()
	space, err := setting.Laid(choice)
	if err != nil {
		return s, err
	}
	columns := c.Columns
	if shards = factor.Forest(parities, shards, columns).Trees()[0].To; parities > 1 {
		columns = space.Parity(0).Unknowns // the even one has most
		s.Parities, s.Widest = parities, columns
	}
	width := columns + assemble.Sides(p)
	s.Columns, s.Made, s.Factored = c.Columns, int64(c.Columns), int64(c.Columns)
	s.Flops, s.Integrals, s.R = c.Flops(parities, shards, p.Complex), c.Work, factor.Bytes(width, p.Complex)
	for _, e := range space.Elements {
		s.Points += int64(len(space.Rule(&e)))
	}
	// Each shard's R is as wide as the whole, and is saved beside its last checkpoint and its scratch copy.
	s.Disk = s.R*int64(3*min(shards, 2)+parities-1) + 48*s.Points
	s.Plan, err = Plan(p, width, int64(columns))
	return s, err
}
