"""What every format has in common: columns, their time, and numbers on their way to a file.

Readers produce these types and writers consume them. No particular format is parsed here.
"""
