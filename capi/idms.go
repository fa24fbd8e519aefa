package main

type idmsState struct{}
