// Package shm is the back end for one host: a lock table in a file that every
// process maps, with no daemon. README.md argues that it survives a kill at any
// instruction.
package shm

import "github.com/legacylock/legacylock/internal/lock"

// formatVersion changes with anything in this file, and with lock.Resource.Hash.
const formatVersion = 1

const (
	magic     = "legacylock table"
	tableName = "locks"

	// blockSize is the largest page size of any supported machine.
	blockSize = 64 << 10

	maxTasks       = 8192
	groupCount     = 1024
	partitionCount = 1 << 16
	bucketCount    = 14 // to a partition

	cellSize  = 64
	slabCells = 64
	slabSize  = slabCells * cellSize
	maxSlabs  = 1 << 18
	maxCells  = maxSlabs * slabCells

	workAreaOffset = blockSize
	cellsOffset    = 3*blockSize + maxTasks*256 + maxSlabs*4 + partitionCount*64
	tableLimit     = cellsOffset + maxCells*cellSize
)

// table is the whole file, in the host's byte order. The file ends after
// header.slabs slabs of cells.
type table struct {
	header     header
	workArea   [blockSize]byte
	groups     [groupCount]group
	slots      [maxTasks]slot
	slabOwners [maxSlabs]uint32 // a holder; 0 while the slab is free
	partitions [partitionCount]partition
	cells      [maxCells]cell
}

// identity opens the file in every version of the format. Its fields are
// exported for encoding/binary.
type identity struct {
	Magic   [16]byte
	Version uint32
	Boot    [36]byte // all zero while the table is being made
	ID      uint64
}

type header struct {
	identity
	lastProcess uint64
	growLatch   latch
	deadCleared uint64
	slabs       uint32 // how many have disk behind them
	slotsUsed   uint32 // no slot at or past this has been used
	patrol      uint32 // where the next new task looks for the dead
	_           [28]byte
	lastTicket  uint64
	_           [blockSize - 136]byte
}

// process is a serial number that is never used twice. The process holds a file
// lock on the byte at that offset for as long as it lives.
type process uint64

// A latch holds the process that has it, or 0.
type latch = uint64

// partition is one cache line: a latch, and the heads of the chains that it guards.
type partition struct {
	latch latch
	heads [bucketCount]ref
}

// holder says whose a slab is: 1 + a slot's index, or 1 + maxTasks + a group's.
type holder uint16

func (h holder) isTask() bool { return h <= maxTasks }

// slot is a task. Its lines are: who it is, how it waits, and what it counts.
type slot struct {
	life       uint64 // a life
	generation uint64
	terminal   uint64
	pid        uint32
	_          uint32
	program    [32]byte

	signal    uint32 // the futex; a wake adds one
	sleeping  uint32
	waitCell  ref
	watching  ref // the blocker whose going must wake the task
	ticket    uint64
	cancelled uint64 // the ticket of a wait that an operator has ended
	seenUntil uint64 // if the task is dead, it was dead by then
	_         [24]byte

	// These run on from one task in the slot to the next.
	grants, waits, waitTime, deadlocks uint64
	_                                  [96]byte
}

// life is 0 for a free slot. Otherwise it is a stage and a process: for a
// running task its own, for an ended one the sweeper, if there is one.
type life uint64

const (
	running life = 1 + iota
	ended
	stageBits = 2
)

func (l life) stage() life         { return l & (1<<stageBits - 1) }
func (l life) process() process    { return process(l >> stageBits) }
func (l life) by(p process) uint64 { return uint64(l.stage()) | uint64(p)<<stageBits }

// group holds the cells of the terminals whose names hash to it.
type group struct {
	latch latch
	dirty uint32 // set while the group is being changed
	pool  pool
	_     [40]byte
}

// pool is a holder's free cells.
type pool struct {
	free  ref
	spare uint32 // on the free list
	used  uint32
}

// ref is a cell's index. Slab 0 is never used, so 0 means none.
type ref = uint32

// cell is a claim on a resource. The name and then the label fill text and go
// on in parts. Once a cell is linked only next, state and since change.
type cell struct {
	next   ref
	state  uint32 // a state
	hash   uint32
	holder holder
	size   uint16 // of the name
	owner  uint64 // an OwnerID, or a Terminal
	since  uint32
	more   ref
	text   [32]byte
}

// part is a cell that continues another's text. Its state stays 0.
type part struct {
	more ref
	_    uint32
	text [56]byte
}

// entry is a cell that indexes what a terminal keeps: one for each id, and one
// with an empty id for the terminal itself.
type entry struct {
	_     [8]byte
	hash  uint32
	_     holder
	size  uint16 // of the id
	owner uint64 // the Terminal
	count uint64 // the terminal's: how many ids it has
	id    [lock.MaxKeepID]byte
	value uint64 // an id's: its tag and the ref of its claim. The terminal's: its timeout
	seen  uint64 // the terminal's: when a task of it was last known to run
}

// state packs all that can change in a cell into one word.
type state uint32

const (
	phaseFree    state = iota
	phaseWaiting       // the two phases of a claim
	phaseHeld
	phaseGone // a claim that was given up but could not be unlinked
	phaseEntry

	phaseMask  state = 7
	monitorBit state = 1 << 6

	modeShift     = 3
	kindShift     = 8
	activityShift = 16
	labelShift    = 24
)

func (s state) phase() state            { return s & phaseMask }
func (s state) isClaim() bool           { return s.phase() == phaseWaiting || s.phase() == phaseHeld }
func (s state) mode() lock.Mode         { return lock.Mode(s >> modeShift & 7) }
func (s state) kind() lock.Kind         { return lock.Kind(s >> kindShift) }
func (s state) activity() lock.Activity { return lock.Activity(s >> activityShift) }
func (s state) labelSize() int          { return int(s >> labelShift) }

func (s state) withPhase(phase state) state { return s&^phaseMask | phase }
func (s state) withMode(m lock.Mode) state  { return s&^(7<<modeShift) | state(m)<<modeShift }
