"""Files as bytes: their type, their encoding, unpacking, progress, and safe writing.

Nothing here knows what a row or a channel is.
"""
