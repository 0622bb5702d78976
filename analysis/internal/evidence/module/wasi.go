package module

import "strings"

// A Function is a host function, by its interface without a version and its name.
type Function struct{ Interface, Name string }

// Imported returns the function that an import names.
func Imported(module, name string) Function {
	module, _, _ = strings.Cut(module, "@")
	return Function{module, name}
}

// ShortName is the function's name without the resource that it is a method of.
func (f Function) ShortName() string { return f.Name[strings.LastIndexByte(f.Name, '.')+1:] }

// An Effect is what a WASI function does to the world outside a program.
type Effect uint8

// The effects that platforms guard.
const (
	NoEffect    Effect = iota
	OpensPath          // it reads at a path, or opens it in a mode that an argument decides
	ChangesPath        // it creates, renames or removes
	OpensSocket
)

// Effect says what calling the function does. The standard libraries import the functions on
// streams and open files whatever the program does, so only those that take a path or make a socket count.
func (f Function) Effect() Effect {
	name := f.ShortName()
	switch {
	case f.Interface == "wasi_snapshot_preview1" || f.Interface == "wasi_unstable":
		return previewEffect(name)
	case strings.HasPrefix(f.Interface, "wasi:sockets/"):
		if strings.HasPrefix(name, "create") || name == "resolve-addresses" {
			return OpensSocket
		}
	case f.Interface == "wasi:filesystem/types":
		switch name {
		case "open-at", "stat-at", "readlink-at", "metadata-hash-at", "read-directory":
			return OpensPath
		}
		if strings.HasSuffix(name, "-at") {
			return ChangesPath
		}
	}
	return NoEffect
}

func previewEffect(name string) Effect {
	switch name {
	case "path_open", "path_filestat_get", "path_readlink", "fd_readdir":
		return OpensPath
	case "sock_accept", "sock_open":
		return OpensSocket
	}
	if strings.HasPrefix(name, "path_") {
		return ChangesPath
	}
	return NoEffect
}
