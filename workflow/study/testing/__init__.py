"""Testing fitted detectors. Nothing that is learned or chosen depends on what is read here.

``evaluation`` measures the errors on the protocol's test rows, and ``conditions`` tests the saved
detectors further. A condition, such as ``drift`` or a user's own, is a function
``measure(decision, training, rows, labels, options, random)``, which yields table rows.
"""
