# The comparison as printed, alone. It shares results/paper/ with the whole study, so a later run of
# that one adds only the rest.
methods: [nn, wdro, mmd, hinge, cvar, exact]
