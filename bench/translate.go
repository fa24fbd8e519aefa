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

// translation returns the best of a few runs. The peak is time(1)'s, because a
// child of this process starts with this one's peak as its own.
func (r *run) translation(lines int) (output string, seconds, peakMB float64) {
	source, report := r.writeLargeSource(lines), filepath.Join(r.dir, "peak")
	output, seconds, peakMB = source+".cob", math.Inf(1), math.Inf(1)
	for range 5 {
		seconds = min(seconds, execute(r.command("time", "-f", "%M", "-o", report, r.tool(), "translate", source, "-o", output)).elapsed.Seconds())
		text, err := os.ReadFile(report)
		check(err)
		kilobytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
		check(err)
		peakMB = min(peakMB, kilobytes/1024)
	}
	return output, seconds, peakMB
}

func benchTranslate(r *run) {
	output, seconds, peak := r.translation(100_000)
	_, tenfoldSeconds, tenfoldPeak := r.translation(1_000_000)
	cobc := execute(r.command("cobc", "-x", "-o", "large", output)).elapsed.Seconds()
	show("translate 100,000 lines", seconds*1000, "ms")
	show("its peak memory", peak, "MB")
	show("cobc -x on the result", cobc, "s")
	atMost("the translator's time over cobc's", seconds/cobc*100, "%", 10)
	atMost("time for ten times the lines", tenfoldSeconds/seconds, "times", 12)
	atMost("memory for ten times the lines", tenfoldPeak/peak, "times", 12)
}
