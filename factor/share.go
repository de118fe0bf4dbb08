package factor

import "slices"

// loop is a range of independent pieces of one task.
type loop struct {
	piece                 func(i int)
	count, started, ended int
}

// share runs count pieces, with the help of workers that have nothing else to do.
// The caller always runs the first.
func (p *pass[T]) share(count int, piece func(i int)) {
	l := &loop{piece: piece, count: count}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.shared = append(p.shared, l)
	if count > 1 {
		p.changed.Broadcast()
	}
	for l.ended < count {
		if !p.tryPiece(l) {
			p.changed.Wait()
		}
	}
	p.shared = slices.DeleteFunc(p.shared, func(other *loop) bool { return other == l })
}

func (p *pass[T]) tryHelp() bool {
	for _, l := range p.shared {
		if p.tryPiece(l) {
			return true
		}
	}
	return false
}

func (p *pass[T]) tryPiece(l *loop) bool {
	i := l.started
	if i == l.count {
		return false
	}
	l.started++
	p.mu.Unlock()
	l.piece(i)
	p.mu.Lock()
	if l.ended++; l.ended == l.count && l.count > 1 {
		p.changed.Broadcast()
	}
	return true
}
