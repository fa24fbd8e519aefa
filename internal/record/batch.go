package record

// Found is a record that was read.
type Found struct {
	Position []byte // in the index that was read
	Primary  []byte // its position in the primary index
	Data     []byte
}

// Batch holds the records of one read. It uses its memory again.
type Batch struct {
	Records []Found
	bytes   []byte
}

// Reset empties the batch.
func (b *Batch) Reset() { b.Records, b.bytes = b.Records[:0], b.bytes[:0] }

// Add appends a copy of a record.
func (b *Batch) Add(position, primary, data []byte) {
	b.Records = append(b.Records, Found{b.keep(position), b.keep(primary), b.keep(data)})
}

func (b *Batch) keep(data []byte) []byte {
	start := len(b.bytes)
	b.bytes = append(b.bytes, data...)
	return b.bytes[start:len(b.bytes):len(b.bytes)]
}
