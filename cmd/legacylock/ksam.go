package main

type ksamVerbs struct{}
