# What the run.sh of each database example starts with; $here is its folder. It
# moves to a scratch folder with a lock space and a RECORDS file of its own.
layer=$here/../datalayer
legacylock=$here/../../build/legacylock
[ -x "$legacylock" ] || legacylock=legacylock

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' HUP INT TERM
cd "$scratch"
unset LEGACYLOCK_POSTGRES LEGACYLOCK_TERMINAL
export LEGACYLOCK_DIR="$scratch/space" LEGACYLOCK_SCHEMAS="$here" DD_RECORDS="$scratch/RECORDS"

"$legacylock" ksam build RECORDS --record-size 64 --key B,1,24 >/dev/null
"$legacylock" ksam load RECORDS "$here/records.txt" >/dev/null

# build PROGRAM ... compiles each with the data layer.
build() {
    for program; do
        "$legacylock" cobc -x -o "$program" -I "$here" -I "$layer" --data-layer DATALAYER \
            "$here/$program.cbl" "$layer/datalayer.cbl"
    done
}
