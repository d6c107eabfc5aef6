"""The environment variables by which the command line, Snakemake and the jobs talk to each other."""

# Not --configfile, because Snakemake's own reader refuses UTF-16 and names no lines.
STUDY_VARIABLE = "NANOALLOY_STUDY"
COMMAND_VARIABLE = "NANOALLOY_COMMAND"
# Not a rule's parameter, because a changed parameter would rerun every job.
PLAN_VARIABLE = "NANOALLOY_PLAN"
