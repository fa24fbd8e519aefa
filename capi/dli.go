package main

type dliState struct{}
