#!/bin/sh
# Plays a pseudo-conversation. Each line of output is from a process of its own.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
. "$here/../datalayer/scratch.sh"
build empshow empraise empsave

LEGACYLOCK_TERMINAL=DESK1 ./empshow 7
./empraise 7 2000
LEGACYLOCK_TERMINAL=DESK1 ./empsave 7 51000
LEGACYLOCK_TERMINAL=DESK1 ./empsave 7 53000
