#!/bin/bash
# Analyses one share of a list of recordings in each task of a job array. See docs/stacking.md.
#
#   sbatch --array=1-N analyze.sbatch N LISTS FILES.txt [OPTIONS]
#   cat LISTS/*.jsonl
#
# FILES.txt names one recording on each line. N is given twice, so that one task can be repeated alone, as in --array=3.
# IONLINES names the launcher, if that is not on the path.
#SBATCH --job-name=ionlines-analyze
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
set -eu

task=${SLURM_ARRAY_TASK_ID:-0}
if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]] || ((task < 1 || task > $1)); then
    echo "usage: sbatch --array=1-N analyze.sbatch N LISTS FILES.txt [OPTIONS]" >&2
    exit 2
fi
count=$1 lists=$2 names=$3
shift 3

if [[ ! -s $names ]]; then
    echo "$names: is missing or empty; name one recording on each line" >&2
    exit 2
fi
mapfile -t files < <(sed 's/\r$//; /^$/d' "$names")
from=$((${#files[@]} * (task - 1) / count))
share=("${files[@]:from:${#files[@]} * task / count - from}")

# The numbers are padded, so that the shell sorts the shares in order. A share that failed keeps the ending .partial.
mkdir -p "$lists"
printf -v out '%s/lists-%0*d-of-%d.jsonl' "$lists" "${#count}" "$task" "$count"
if ((${#share[@]} > 0)); then
    "${IONLINES:-ionlines}" analyze --format jsonl "$@" -- "${share[@]}"
fi >"$out.partial"
mv "$out.partial" "$out"
