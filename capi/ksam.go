package main

type ksamState struct{}
