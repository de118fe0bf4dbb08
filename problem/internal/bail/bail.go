// Package bail lets a reader of deeply nested input give up with a panic, and return an error.
package bail

// Catch, when deferred, stores a panic of type E in err. Any other panic goes on.
func Catch[E error](err *error) {
	switch r := recover().(type) {
	case nil:
	case E:
		*err = r
	default:
		panic(r)
	}
}
