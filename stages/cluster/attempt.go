package cluster

import (
	"encoding/json"
	"errors"
	"os"
	"strings"

	"sfnn/io/durable"
)

// attempt is what one task of a job keeps beside its log, from one start to the next.
type attempt struct {
	Job     string `json:"job"`
	Starts  int    `json:"starts"`
	Mark    string `json:"mark"`   // of the saved work at the last start
	Stalls  int    `json:"stalls"` // restarts in a row that found the same mark
	Ended   bool   `json:"ended,omitempty"`
	Failure string `json:"failure,omitempty"`
}

func (l *ledger) attemptPath(j *job, index int) string {
	return strings.TrimSuffix(l.log(j, index), ".log") + ".json"
}

func (l *ledger) attempt(j *job, index int) (a attempt) {
	if text, err := os.ReadFile(l.attemptPath(j, index)); err != nil || json.Unmarshal(text, &a) != nil || a.Job != j.Name {
		return attempt{Job: j.Name}
	}
	return a
}

func (l *ledger) record(j *job, index int, a attempt) error {
	text, err := json.Marshal(a)
	if err != nil {
		return err
	}
	return errors.Join(durable.Sweep(l.attemptPath(j, index)), durable.WriteFile(l.attemptPath(j, index), text))
}
