package cklock_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/legacylock/legacylock/cklock"
)

func TestBuildCommands(t *testing.T) {
	const stock = "STOCK 80 ASCII 5000 B,1,8 N,9,4,DUP"
	numbered := fmt.Sprintf("%-72s00001000\n%-72s00002000\n", "!BUILD STOCK;REC=-80,,F,ASCII;DISC=5000;KSAMXL;&", "!KEY=(B,1,8;N,9,4,DUP)")
	for text, want := range map[string]string{
		"BUILD STOCK;REC=-80,,F,ASCII;DISC=5000;KSAMXL;KEY=(B,1,8;N,9,4,DUP)":                               stock,
		"BUILD STOCK;REC=40,4,F,ASCII;KEYFILE=STOCKK;KEY=B,1,8;KEY=N,9,4,,DUP":                              "STOCK 80 ASCII 0 B,1,8 N,9,4,DUP",
		">build stock; rec = -80, 3, f, ascii; disc=5000,8,1; key=byte,1,8,20; key=Numeric,9,4,6,RDUP;":     stock,
		":COMMENT x\r\n:BUILD STOCK;REC=-80,,,AS&\r\n\r\n:CII;DISC=5000; &  \r\n KEY=(B,1,8;&\rN,9,4,DUP;)": stock,
		numbered: stock,
		"BUILD S/LOCKWORD.PUB;KSAM64;DEV=DISC;CODE=7;TEMP;FIRSTREC=1;REUSE;LANG=0;OPTMBLK;KEY=(*PACKED,1,2;IEEEREAL,3,8)": "S.PUB 256 binary 0 *,1,2 E,3,8",
		"BUILD ./Stock;REC=-9;DISC=,4;KEYENTRIES=100;KEYDEV=2;LABELS=1;KEY=D,1,4":                                         "./Stock 9 binary 0 D,1,4",
	} {
		assert.True(t, cklock.IsBuild(text), text)
		name, layout, err := cklock.ParseBuild(text)
		assert.NoError(t, err, text) //nolint:testifylint // the other rows are worth seeing
		got := fmt.Sprint(name, " ", layout.RecordSize, " ", map[bool]string{false: "ASCII", true: "binary"}[layout.Binary], " ", layout.Limit)
		for _, key := range layout.Keys {
			got += " " + cklock.FormatKey(key)
		}
		assert.Equal(t, want, got, text)
	}
	assert.False(t, cklock.IsBuild("BUILD"), "a file may have that name")
}

func TestBadBuildCommands(t *testing.T) {
	for text, says := range map[string]string{
		"":                                           "is empty",
		"\x1b[1mBUILD A;KEY=B,1,1":                   "control character",
		"BUILD A;KEY=B,1,1\nKEY=B,2,1":               "2 commands",
		"BUILD A;KEY=B,1,1;&":                        "ends with &",
		"PURGE A":                                    `expected "BUILD NAME;"`,
		"BUILD A;REC=-80":                            "no KEY=",
		"BUILD A;KYE=B,1,1":                          "KYE=B,1,1: BUILD has no such option",
		"BUILD A;MSG":                                "not a KSAM file",
		"BUILD A;KEYFILE=K KEY=B,1,1":                "semicolon is missing",
		"BUILD A;REC=-80,,V,ASCII":                   "fixed-length",
		"BUILD A;REC=-80,F,ASCII":                    "REC=SIZE,BLOCKING",
		"BUILD A;REC=-80,,F,EBCDIC":                  "ASCII or BINARY",
		"BUILD A;REC=16384;KEY=B,1,1":                "record size is 32768",
		"BUILD A;DISC=0":                             "above 0",
		"BUILD A;DISC=5,000":                         "without commas",
		"BUILD A;KEY=^KEYS":                          "in the command itself",
		"BUILD A;KEY=(B,1,1":                         "closing parenthesis",
		"BUILD A;KEY=X,1,1":                          "the type must be",
		"BUILD A;KEY=B,1":                            "TYPE,POSITION,LENGTH",
		"BUILD A;KEY=B,1,1,DPU":                      "TYPE,POSITION,LENGTH",
		"BUILD A;KEY=B,0,1":                          "count from 1",
		"BUILD A;KEY=B,250,8":                        "ends past",
		"BUILD A;KEY=B,1,256":                        "1 to 255 bytes",
		"BUILD A;KEY=N,1,29":                         "1 to 28 bytes",
		"BUILD A;KEY=P,1,15":                         "1 to 14 bytes",
		"BUILD A;KEY=E,1,16":                         "4 or 8 bytes",
		"BUILD A;KEY=(B,1,1;N,1,2)":                  "another key starts at 1",
		"BUILD A" + strings.Repeat(";KEY=B,1,1", 17): "17 keys",
	} {
		_, _, err := cklock.ParseBuild(text)
		assert.ErrorContains(t, err, says, text)
	}
}
