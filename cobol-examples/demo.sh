#!/usr/bin/env bash
# Builds some of the examples in a scratch folder and shows the locks at work.
set -euo pipefail
examples=$(cd "$(dirname "$0")" && pwd)
PATH=$examples/../build:$PATH
scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$scratch"' EXIT
cd "$scratch"
unset "${!LEGACYLOCK_@}" COB_FILE_PATH
export LEGACYLOCK_DIR=$scratch/space

for source in ksam/addup cics/counter transfer/transfer; do
	legacylock cobc -x "$examples/$source.cbl"
done

indent() { sed 's/^/   /'; }

four_at_once() {
	local pids=() pid
	for _ in 1 2 3 4; do
		"$@" &
		pids+=($!)
	done
	for pid in "${pids[@]}"; do wait "$pid"; done
}

# until_it holds|waits PID
until_it() {
	until [[ $(legacylock locks --pid "$2") =~ \ $2\ [^$'\n']*\ $1\  ]]; do
		kill -0 "$2"
		sleep 0.01
	done
}

echo "1. KSAM: four processes each add 1 to one record 500 times, under CKLOCK"
legacylock ksam build TOTALS --record-size 16 --key B,1,8 >/dev/null 2>&1
echo "VISITS  00000000" | legacylock ksam load TOTALS >/dev/null 2>&1
four_at_once ./addup 500
legacylock ksam dump TOTALS | indent

echo "2. CICS: four processes each add 1 to a shared counter 50 times"
four_at_once ./counter 50 NOENQ
echo "   without ENQ: $(./counter TOTAL)"
./counter RESET
four_at_once ./counter 50
echo "   with ENQ:    $(./counter TOTAL)"

# Each transfer pauses, holding its first account, until a line comes down its pipe.
mkfifo one two
exec 3<>one 4<>two

echo "3. A holder is killed, and its waiter goes on"
./transfer CASH SAVINGS <&3 &
holder=$!
until_it holds $holder
./transfer CASH SAVINGS </dev/null >waiter.txt &
waiter=$!
until_it waits $waiter
legacylock locks | indent
echo "   kill -9 $holder"
{ kill -9 $holder && wait $holder; } 2>/dev/null || true
wait $waiter
echo "   $waiter $(cat waiter.txt)"

echo "4. Two transfers deadlock; one is ended, and the other goes on"
./transfer CASH SAVINGS <&3 >survivor.txt &
survivor=$!
./transfer SAVINGS CASH <&4 2>victim.txt &
victim=$!
until_it holds $survivor
until_it holds $victim
echo >&3
until_it waits $survivor
echo >&4
wait $victim || indent <victim.txt
wait $survivor
echo "   $survivor $(cat survivor.txt)"

echo "5. IDMS: a pseudo-conversation, each line from a process of its own"
"$examples/idms/run.sh" | indent
