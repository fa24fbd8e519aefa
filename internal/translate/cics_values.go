package translate

import (
	"strconv"
	"strings"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// responses has the RESP value of each condition. Programs test those of other
// commands too, so it goes beyond the ones that the library raises.
var responses = func() map[string]int {
	runs := map[int]string{
		1:   "ERROR RDATT WRBRK EOF EODS EOC INBFMH ENDINPT NONVAL NOSTART TERMIDERR FILENOTFOUND NOTFND DUPREC DUPKEY",
		12:  "DSIDERR",
		19:  "NOTOPEN ENDFILE ILLOGIC",
		23:  "QZERO SIGNAL QBUSY",
		27:  "PGMIDERR TRANSIDERR ENDDATA INVTSREQ EXPIRED RETPAGE RTEFAIL RTESOME TSIOERR MAPFAIL INVERRTERM INVMPSZ IGREQID OVERFLOW INVLDC NOSTG JIDERR",
		45:  "NOJBUFSP DSSTAT SELNERR FUNCERR UNEXPIN NOPASSBKRD NOPASSBKWR",
		53:  "SYSIDERR ISCINVREQ",
		56:  "ENVDEFERR IGREQCD SESSIONERR SYSBUSY SESSBUSY NOTALLOC CBIDERR INVEXITREQ INVPARTNSET INVPARTN PARTNFAIL",
		69:  "USERIDERR NOTAUTH VOLIDERR SUPPRESSED",
		80:  "NOSPOOL TERMERR ROLLEDBACK END DISABLED ALLOCERR STRELERR OPENERR SPOLBUSY SPOLERR NODEIDERR TASKIDERR TCIDERR DSNNOTFOUND LOADING",
		95:  "MODELIDERR OUTDESCRERR PARTNERIDERR PROFILEIDERR NETNAMEIDERR LOCKED RECORDBUSY UOWNOTFOUND UOWLNOTFOUND",
		110: "CONTAINERERR",
		122: "CHANNELERR CCSIDERR TIMEDOUT CODEPAGEERR INCOMPLETE APPNOTFOUND BUSY",
	}
	values := map[string]int{}
	for first, names := range runs {
		for i, name := range strings.Fields(names) {
			values[name] = first + i
		}
	}
	for _, c := range codes.Conditions {
		values[c.Name] = int(c.Resp)
	}
	return values
}()

var builtins = map[string]map[string]int{
	"DFHRESP":  responses,
	"DFHVALUE": {"UOW": codes.LifetimeUnit, "LUW": codes.LifetimeUnit, "TASK": codes.LifetimeTask},
}

// builtinLength is the tokens of DFHRESP(NAME).
const builtinLength = 4

func isBuiltin(tokens []source.Token) bool {
	key := keyAt(tokens, 0)
	return (key == "DFHRESP" || key == "DFHVALUE") && keyAt(tokens, 1) == "("
}

func (p *program) isBuiltin() bool { return isBuiltin(p.rest()) && !p.declares(p.key(0)) }

// builtin returns the number that tokens begin with. CICS has about a thousand
// DFHVALUE names, and those of other commands are not known.
func (p *program) builtin(tokens []source.Token) (number string, known bool) {
	function, name := tokens[0].Key, keyAt(tokens, 2)
	n, known := builtins[function][name]
	if keyAt(tokens, 3) != ")" {
		p.fail(tokens[0], function+" needs one name in brackets")
	} else if !known && function == "DFHRESP" {
		p.fail(tokens[2], brief(tokens[2].Text())+" is not a CICS condition")
	}
	return strconv.Itoa(n), known && !p.failed
}

func (p *program) translateBuiltin() {
	number, known := p.builtin(p.rest())
	if known {
		p.at += builtinLength
		p.replaceStatement().InPlace(number)
	} else if !p.failed {
		p.leave("DFHVALUE(" + brief(p.key(2)) + ")")
	}
}
