"""From a duty to a bench test: programmes, shortened histories and the norms.

Rating a bench record that was measured is an ordinary `assessment`.
"""
