from axlegauge.signals.block import Samples

def close_cycles(
    samples: Samples, residue: Samples, depth: int, ranges: Samples, means: Samples
) -> tuple[int, int]: ...
