#!/usr/bin/env bash
#SBATCH --job-name=palfind
#SBATCH --array=1-10
#SBATCH --cpus-per-task=2
#SBATCH --mem=512M
#SBATCH --time=1:00:00
#
# Usage: sbatch [--array=1-N] array.sbatch GENOME.fa DIRECTORY [PALFIND OPTION]...
# Each task writes one shard into DIRECTORY. When all N are there, `cat DIRECTORY/*.bed` is the result.
# To repeat some of N tasks: SHARDS=N sbatch --array=3,7 array.sbatch ...
set -euo pipefail
genome=${1:?name a FASTA file}
directory=${2:?name a directory for the shards}
shift 2
shards=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}

mkdir -p -- "$directory"
# Shards of another N hold the same rows again.
for other in "$directory"/*-of-*.bed; do
    if [[ -e $other && $other != *-of-"$shards".bed ]]; then
        echo "array.sbatch: $other is from a run with another number of shards; remove that run's files, or name another directory" >&2
        exit 2
    fi
done
printf -v name '%06d-of-%d.bed' "$SLURM_ARRAY_TASK_ID" "$shards"
exec palfind "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --output="$directory/$name" -- "$genome"
