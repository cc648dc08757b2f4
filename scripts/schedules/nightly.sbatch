#!/usr/bin/env bash
# From a checkout on a shared file system: sbatch scripts/schedules/nightly.sbatch
# It runs on one node, with a worker for each CPU that Slurm grants. A requeued job resumes.
#SBATCH --job-name=tablegen
#SBATCH --nodes=1
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --output=output/nightly-%j.log

exec .venv/bin/python scripts/nightly.py --workers "$SLURM_CPUS_PER_TASK" \
  --summary output/nightly.json "$@"
