package scan

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/recal/recal/feeds/internal/cell"
)

// likelyEntity returns what a row's entity is called once the user's word or the file's name is applied.
func (s *Sheet) likelyEntity(own string) string {
	if own == "" && s.stamps.anonymous {
		return cmp.Or(s.file.Entity, s.stamps.fromName)
	}
	return cmp.Or(s.file.Entity, own)
}

// entityFor settles a record's entity.
func (s *Sheet) entityFor(own string) string {
	f := s.file
	switch {
	case f.Entity != "" && own != "" && own != f.renamed:
		if f.renamed != "" {
			s.Refuse("the file has several entities, among them %s and %s, so it cannot all be called %s", f.renamed, own, f.Entity)
		}
		f.renamed = own
	case f.Entity == "" && own == "" && s.stamps.fromName == "":
		s.stamps.fromName = s.EntityOfName()
		s.Assume("the entity is %s, going by the path; write ENTITY=PATH if not", s.stamps.fromName)
	}
	return cmp.Or(f.Entity, own, s.stamps.fromName)
}

// DefaultEntity returns what rows that name no entity are called.
func (s *Sheet) DefaultEntity() string { return cmp.Or(s.file.Entity, s.EntityOfName()) }

// EntityOfName returns the entity that the file's name suggests, or the sheet's if several sheets could differ in it.
func (s *Sheet) EntityOfName() string {
	name := filepath.ToSlash(s.Name())
	if s.file.sheets > 1 && cell.IsTicker(s.SheetName()) {
		return s.SheetName()
	}
	if absolute, err := filepath.Abs(name); err == nil && !strings.Contains(name, "://") {
		name = filepath.ToSlash(absolute)
	}
	return cell.EntityOfName(name)
}
