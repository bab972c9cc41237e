package ingest

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// isBeingWritten reports whether a process is known to have a file open for writing, which is when Linux refuses a
// read lease. It tells only the file's owner or root. Network file systems refuse for other reasons too.
func isBeingWritten(file *os.File) bool {
	var system unix.Statfs_t
	if err := unix.Fstatfs(int(file.Fd()), &system); err != nil {
		return false
	}
	switch uint32(system.Type) {
	case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC:
		return false
	}
	_, err := unix.FcntlInt(file.Fd(), unix.F_SETLEASE, unix.F_RDLCK) // Closing the file gives the lease up.
	return errors.Is(err, unix.EAGAIN)
}
