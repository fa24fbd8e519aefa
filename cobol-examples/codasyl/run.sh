#!/bin/sh
# Restocks three times: with too small a budget, with enough, and with nothing left to order.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
. "$here/../datalayer/scratch.sh"
build restock

./restock 100
./restock 500
./restock 500
