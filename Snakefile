# The workflow is in workflow/Snakefile. Commands and modules that name this file keep working.
include: "workflow/Snakefile"


# An included file does not pass its default target on.
workflow.default_target = "all"
