"""The SQLite file: its schema, its connections, and each kind of thing that is stored.

Code that writes or reads rows belongs here. Nothing here counts a cycle or works out a life.
"""
