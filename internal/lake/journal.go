package lake

import (
	"encoding/json"
	"fmt"
	"path"
	"strings"
)

const (
	workFolder = ".recal/lake"
	// stagedSuffix keeps files that are not yet in place out of any glob for Parquet.
	stagedSuffix = ".tmp"
	// A transaction is committed once its journal is pendingJournal, and finished once that is lastJournal.
	pendingJournal = workFolder + "/pending.json"
	lastJournal    = workFolder + "/last.json"
)

// journal lists the files of one transaction.
type journal struct {
	// ID is unique, so that no journal can name another transaction's staged files.
	ID    string   `json:"id"`
	Files []string `json:"files"`
	// Removed are files whose rows have been merged into one of Files. They go first, so that no row is there twice.
	Removed []string `json:"removed,omitempty"`
}

// staged returns where the i-th file waits.
func (j *journal) staged(i int) string {
	return fmt.Sprintf("%s/%s-%d%s", workFolder, j.ID, i, stagedSuffix)
}

// commit is the point of no return: after it, a crash delays the transaction but cannot undo it.
func (j *journal) commit(s store) error {
	data, err := json.Marshal(j)
	if err != nil {
		return err
	}
	draft := j.staged(len(j.Files))
	if err := s.put(draft, data); err != nil {
		return err
	}
	if err := s.sync(draft); err != nil {
		return err
	}
	return s.move(draft, pendingJournal)
}

// finish puts the files of a committed journal in place, those of the fits table last. It can be repeated.
func (j *journal) finish(s store) error {
	if err := s.sync(pendingJournal); err != nil {
		return err
	}
	for _, name := range j.Removed {
		if err := ignoreMissing(s.remove(name)); err != nil {
			return err
		}
	}
	for _, fitsTurn := range []bool{false, true} {
		var placed []string
		for i, name := range j.Files {
			if strings.HasPrefix(name, fits.name+"/") != fitsTurn {
				continue
			}
			if err := ignoreMissing(s.move(j.staged(i), name)); err != nil {
				return err
			}
			placed = append(placed, name)
		}
		if err := s.sync(placed...); err != nil {
			return err
		}
	}
	return s.move(pendingJournal, lastJournal)
}

// recoverStore finishes a transaction that was committed and sweeps away one that was not.
func recoverStore(s store) error {
	data, err := readAll(s, pendingJournal)
	if err != nil {
		return err
	}
	if data != nil {
		var pending journal
		if err := json.Unmarshal(data, &pending); err != nil {
			return fmt.Errorf("%s is damaged: %w", s.locate(pendingJournal), err)
		}
		if err := pending.finish(s); err != nil {
			return fmt.Errorf("finishing an interrupted write: %w", err)
		}
	}
	return sweep(s)
}

func sweep(s store) error {
	entries, err := s.list(workFolder)
	if err != nil {
		return err
	}
	for _, e := range entries {
		if strings.HasSuffix(e.name, stagedSuffix) {
			if err := s.remove(path.Join(workFolder, e.name)); err != nil {
				return err
			}
		}
	}
	return nil
}

// lastCommit returns the ID of the newest finished transaction, or "" if it is unknown.
func lastCommit(s store) string {
	var last journal
	if data, err := readAll(s, lastJournal); err != nil || json.Unmarshal(data, &last) != nil {
		return ""
	}
	return last.ID
}
