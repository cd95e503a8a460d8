#!/bin/bash
# Stacks one share of a beam time in each task of a job array. See docs/stacking.md.
#
#   sbatch --array=1-N stack.sbatch N PARTS FILE_OR_FOLDER... [OPTIONS]
#   ionlines stack PARTS [OPTIONS]
#
# N is given twice, so that one task can be repeated alone, as in --array=3. IONLINES names the launcher, if that is not
# on the path.
#SBATCH --job-name=ionlines-stack
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
set -eu

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ || -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
    echo "usage: sbatch --array=1-N stack.sbatch N PARTS FILE_OR_FOLDER... [OPTIONS]" >&2
    exit 2
fi
count=$1 parts=$2
shift 2

mkdir -p "$parts"
exec "${IONLINES:-ionlines}" stack --part "$SLURM_ARRAY_TASK_ID/$count" --format none \
    --save "$parts/part-$SLURM_ARRAY_TASK_ID-of-$count.npz" "$@"
