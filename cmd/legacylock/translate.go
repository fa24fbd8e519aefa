package main

type translateVerbs struct{}
