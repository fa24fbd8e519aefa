package translate

import (
	"strings"

	"github.com/legacylock/legacylock/internal/translate/source"
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	// cobolVerbs begin a statement in any program. Those that not every dialect
	// reserves count only where the program has no such name.
	cobolVerbs = wordSet(`ACCEPT ADD ALLOCATE ALTER CALL CANCEL CLOSE COMMIT COMPUTE CONTINUE DELETE DISABLE DISPLAY DIVIDE
		ENABLE ENTRY EVALUATE EXEC EXECUTE EXHIBIT EXIT FREE GENERATE GO GOBACK IF INITIALISE INITIALIZE INITIATE INSPECT JSON
		MERGE MOVE MULTIPLY OPEN PERFORM PURGE RAISE READ READY RECEIVE RELEASE RESET RETURN REWRITE ROLLBACK SEARCH SEND SET
		SORT START STOP STRING SUBTRACT SUPPRESS TERMINATE TRANSFORM UNLOCK UNSTRING WRITE XML`)

	// phraseWords begin a phrase of this statement or of one around it.
	phraseWords = wordSet(`ELSE WHEN NOT ON AT END INVALID NEXT`)

	// valueWords look like names, but give only a value.
	valueWords = wordSet(`LENGTH ADDRESS FUNCTION DFHRESP DFHVALUE ZERO ZEROS ZEROES SPACE SPACES LOW-VALUE LOW-VALUES
		HIGH-VALUE HIGH-VALUES QUOTE QUOTES NULL NULLS`)

	// databaseVerbs is every verb of each database, translated or not.
	databaseVerbs = map[Dialect]map[string]bool{
		IDMS: wordSet(`BIND READY COMMIT ROLLBACK FINISH KEEP OBTAIN FIND GET STORE MODIFY ERASE CONNECT DISCONNECT
			ABEND ATTACH DC DEQUEUE ENQUEUE INQUIRE MAP POST PUT SNAP TRANSFER`),
		CODASYL: wordSet(`READY COMMIT ROLLBACK KEEP FREE FIND FETCH GET STORE MODIFY ERASE CONNECT DISCONNECT RECONNECT`),
	}

	// afterErase are the words that make ERASE a part of DISPLAY or ACCEPT.
	afterErase = wordSet(`EOS EOL SCREEN LINE TO END`)
)

func (p *program) isDatabaseVerb(i int) bool {
	key := p.tokens[i].Key
	return databaseVerbs[p.dialect][key] && !p.isOwnName(i) && (key != "ERASE" || !afterErase[keyAt(p.tokens, i+1)])
}

func (p *program) isVerb(i int) bool {
	key := p.tokens[i].Key
	return cobolVerbs[key] && !p.isOwnName(i) || p.isDatabaseVerb(i)
}

// terminated returns the verb that a scope terminator ends.
func (p *program) terminated(key string) (verb string, isTerminator bool) {
	verb, found := strings.CutPrefix(key, "END-")
	return verb, found && (cobolVerbs[verb] || databaseVerbs[p.dialect][verb]) && !p.declares(key) && !p.labels[key]
}

// endsOperands reports whether the token at i cannot be an operand.
func (p *program) endsOperands(i int) bool {
	if i >= p.limit || p.tokens[i].Kind == source.Period {
		return true
	}
	_, isTerminator := p.terminated(p.tokens[i].Key)
	return isTerminator || phraseWords[p.tokens[i].Key] || p.isVerb(i)
}
