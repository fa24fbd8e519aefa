package main

type queueState struct{}
