package translate

// databaseEntry translates the entry at the cursor, if it is a database's.
// Standard COBOL has no place for any of them, so they become nothing.
func (p *program) databaseEntry() {
	switch {
	case p.accept("IDMS-CONTROL", "SECTION"):
		p.protocol()
	case p.accept("SCHEMA", "SECTION"), p.accept("SUB-SCHEMA", "SECTION"):
	case p.accept("DB"):
		p.subschemaEntry()
	case p.dialect == CODASYL && p.accept("LD"):
		p.database.keeplists[p.schemaName("a keeplist name", codasylNameSize)] = true
		if p.accept("LIMIT") {
			if p.accept("IS"); !isInteger(p.key(0)) {
				p.expected("a number")
			}
			p.next()
		}
	default:
		return
	}
	if !p.accept(".") {
		p.expected("a full stop")
	} else if next := p.key(0); p.at < p.limit && !isHeader(p.key(1)) && next != "DB" && next != "LD" && next != "COPY" {
		p.expected("a DB entry, an LD entry or the next section")
	}
	// Each sentence goes by itself, since some may be in a copybook.
	for from := p.first; from < p.at; {
		to := min(p.sentenceEnd(from, p.at)+1, p.at)
		p.replace(from, to)
		from = to
	}
}

func (p *program) subschemaEntry() {
	block, size := codasylBlock, codasylNameSize
	if p.dialect == IDMS {
		block, size = idmsBlock, idmsSubschemaSize
	}
	p.block(block)
	p.database.subschema = p.schemaName("a subschema name", size)
	p.expect("WITHIN")
	p.schemaName("a schema name", codasylNameSize)
	for p.acceptOne("VERSION", "FOR") != "" {
		p.accept("IS")
		p.schemaName("a version or a root file", 255)
	}
	if p.key(0) == "THRU" || p.key(0) == "THROUGH" {
		p.fail(p.peek(), "streams are not supported; give each stream a control block of its own, and call the library directly")
	}
}
