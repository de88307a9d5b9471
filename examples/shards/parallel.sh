#!/bin/sh
# Completes a large array in shards, with GNU parallel. Run it again after a failure: what is done is skipped.
#
#     sh parallel.sh INPUT OUTPUT.zarr SHARDS [FLAG...]
#
# Each shard gets one core. For several machines that share the folder, set PARALLEL='--sshlogin a,b --workdir .'
set -eu
input=$1 output=$2 shards=$3
shift 3
seq "$shards" | parallel --quote dtnn complete "$input" -o "$output" --shard "{}/$shards" --workers 1 --quiet "$@"
dtnn info "$output"
