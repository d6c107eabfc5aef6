# Memory and time limits come from the rules, and grow at each retry.
executor: slurm
jobs: 100
retries: 2
latency-wait: 60
keep-going: true

# The steps of a batch share one Slurm job, as do the tables, figures and report.
groups:
  growth: cases
  profile: cases
  mie: cases
  tables: results
  overview_figures: results
  case_figures: results
  report_page: results

# Set these to your own, here or with --default-resources.
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
