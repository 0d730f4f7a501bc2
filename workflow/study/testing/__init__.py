"""Testing fitted detectors. Nothing that is learned or chosen depends on what is read here.

``evaluation`` measures the errors on the protocol's test rows, and ``conditions`` tests the saved
detectors further. A condition, such as ``drift``, is a module here with
``measure(decision, training, rows, labels, options, random)``, which yields table rows. Its name is
also that of its table, and of its section in the config, which for a user's own is under
``measures``.
"""
