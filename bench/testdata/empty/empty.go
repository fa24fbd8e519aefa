// Empty is a Go library that does nothing: the floor under any library in Go.
package main

import "C"

//export empty
func empty() {}

func main() {}
