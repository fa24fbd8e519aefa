package main

type dbmsState struct{}
