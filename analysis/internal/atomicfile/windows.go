//go:build windows

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

func hasOtherNames(path string, _ fs.FileInfo) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var info syscall.ByHandleFileInformation
	return syscall.GetFileInformationByHandle(syscall.Handle(file.Fd()), &info) == nil && info.NumberOfLinks > 1
}

// keepOwner leaves it to the folder, from which a new file inherits its rights.
func keepOwner(*os.File, fs.FileInfo) {}
