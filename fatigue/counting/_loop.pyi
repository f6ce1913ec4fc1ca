from axlegauge.signals.block import Samples

def close_cycles(
    samples: Samples, residue: Samples, depth: int, table: Samples, used: int
) -> tuple[int, int]: ...
