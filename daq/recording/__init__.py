"""One running record: blocks of counts go in; stored blocks, events and alarms come out.

Starting and stopping a record is decided in `station`. The arithmetic of its result is in
`axlegauge.records.rating`.
"""
