package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

func init() { suites["translate"] = benchTranslate }

// One line in ten of the measured source is part of a command, and each
// hundredth paragraph sets a handler of its own.
const (
	translateHead = `       IDENTIFICATION DIVISION.
       PROGRAM-ID. LARGE.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  WS-NAME                 PIC X(16).
       01  WS-TEXT                 PIC X(40).
       01  WS-RESP                 PIC S9(8) COMP.
       PROCEDURE DIVISION.
`
	translateParagraph = `       STEP-#.
           EXEC CICS ENQ RESOURCE(WS-NAME) LENGTH(LENGTH OF WS-NAME)
               RESP(WS-RESP) END-EXEC
           IF WS-RESP = DFHRESP(NORMAL)
               MOVE 'STEP #' TO WS-TEXT
           END-IF
`
	translateWork = `      * Work under the lock.
           MOVE WS-TEXT(1:16)
               TO WS-NAME
`
	translateEnd     = "           EXEC CICS DEQ RESOURCE(WS-NAME) LENGTH(16) END-EXEC.\n"
	translateHandler = "           EXEC CICS HANDLE CONDITION ERROR(STEP-#) END-EXEC.\n"
)

func (r *run) writeLargeSource(lines int) string {
	var text strings.Builder
	text.WriteString(translateHead)
	for n, written := 0, 0; written < lines; n++ {
		paragraph := translateParagraph + strings.Repeat(translateWork, 8) + translateEnd
		if n%100 == 0 {
			paragraph += translateHandler
		}
		text.WriteString(strings.ReplaceAll(paragraph, "#", strconv.Itoa(n)))
		written += strings.Count(paragraph, "\n")
	}
	path := filepath.Join(r.dir, fmt.Sprint("lines", lines, ".cbl"))
	check(os.WriteFile(path, []byte(text.String()), 0o644))
	return path
}

// translation is the best figures of a source's runs.
type translation struct {
	source          string
	seconds, peakMB float64
}

// measure translates once more. The peak is time(1)'s, because a child of this
// process would report this one's peak if that were higher.
func (t *translation) measure(r *run) {
	var report strings.Builder
	cmd := r.command("time", "--format=%M", r.tool(), "translate", t.source, "-o", t.source+".cob")
	cmd.Stderr = &report
	t.seconds = min(t.seconds, execute(cmd).elapsed.Seconds())
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(report.String()), 64)
	check(err)
	t.peakMB = min(t.peakMB, kilobytes/1024)
}

func benchTranslate(r *run) {
	small := translation{r.writeLargeSource(100_000), math.Inf(1), math.Inf(1)}
	large := translation{r.writeLargeSource(1_000_000), math.Inf(1), math.Inf(1)}
	for range 5 {
		small.measure(r)
		large.measure(r)
	}
	cobc := execute(r.command("cobc", "-x", "-o", "large", small.source+".cob")).elapsed.Seconds()
	show("translate 100,000 lines", small.seconds*1000, "ms")
	show("its peak memory", small.peakMB, "MB")
	show("cobc -x on the result", cobc, "s")
	atMost("the translator's time over cobc's", small.seconds/cobc*100, "%", 10)
	atMost("time for ten times the lines", large.seconds/small.seconds, "times", 12)
	atMost("memory for ten times the lines", large.peakMB/small.peakMB, "times", 12)
}
