#!/bin/sh
# Completes a large array in shards, as a Slurm array job. Submit it again after a failure: what is done is skipped.
#
#     sbatch --array=1-32 slurm.sh INPUT OUTPUT.zarr [FLAG...]
#
# The array must count from 1 and be given whole, since its size is the number of shards.
#SBATCH --job-name=dtnn
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --requeue
set -eu
input=$1 output=$2
shift 2
exec dtnn complete "$input" -o "$output" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" \
  --workers "$SLURM_CPUS_PER_TASK" "$@"
