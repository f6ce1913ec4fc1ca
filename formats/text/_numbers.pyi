from axlegauge.signals.block import Samples

def read_numbers(text: str, delimiter: str, decimal: str, wanted: bytes, table: Samples) -> bool:
    """Fill `table`, which has a row for each wanted column and a column for each ended line.

    `wanted` has a byte for each column. False if any line is more than plain numbers.
    """
