"""Takes the README's picture: the Live page of the demo, while it records."""

import sys
import tempfile
import time
from pathlib import Path

from support.service import demo
from support.tablet import Tablet, chromium

with (
    tempfile.TemporaryDirectory() as folder,
    demo(Path(folder) / "data") as (_, client),
    chromium() as browser,
):
    client.post("/records", json={"name": "Quarry road"}).raise_for_status()
    time.sleep(10)
    tablet = Tablet(browser, client).open("live")
    tablet.sees("Damage so far")
    tablet.page.wait_for_timeout(1000)
    tablet.page.screenshot(path=sys.argv[1])
