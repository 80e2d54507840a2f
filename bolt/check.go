package bolt

import (
	"go.etcd.io/bbolt"
)

const wrongSum = "its keys and values do not add up to their checksum"

// Check reads the whole file and reports each problem in its pages, its free
// list, the order of its keys and their checksum. The log was checked by Open.
// Checkpoints wait meanwhile. The error is for a check that could not be made.
func (s *fileStore) Check(report func(problem string)) error {
	problems, err := s.findProblems()
	for _, problem := range problems {
		report(s.file.path + ": " + problem)
	}
	return err
}

func (s *fileStore) findProblems() (problems []string, err error) {
	s.filing.Lock()
	defer s.filing.Unlock()
	view, err := s.Snapshot() // keeps the file open
	if err != nil {
		return nil, err
	}
	defer view.Close()
	err = s.file.walkPages((*pageWalk).whole, func(problem string) { problems = append(problems, problem) })
	if err != nil || len(problems) > 0 {
		return problems, err // bbolt's own check might crash on them
	}
	err = guarded(s.file.path, func() error {
		return s.file.db.View(func(tx *bbolt.Tx) error {
			for problem := range tx.Check() {
				problems = append(problems, problem.Error())
			}
			filed, err := readLabel(s.file.path, tx)
			if err != nil {
				return err
			}
			cursor := tx.Bucket(dataBucket).Cursor()
			for key, value := cursor.First(); key != nil; key, value = cursor.Next() {
				filed.sum -= digest(key, value)
			}
			if filed.sum != 0 {
				problems = append(problems, wrongSum)
			}
			return nil
		})
	})
	return problems, err
}
