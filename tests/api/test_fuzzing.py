"""schemathesis, on a service of its own. `make soak` gives it more examples."""

import os
import subprocess
import sys

from support.patience import PATIENCE_S
from support.service import demo, record_for

EXAMPLES = os.environ.get("SOAK_EXAMPLES", "3")


def test_schemathesis_finds_no_server_error(tmp_path):
    with demo(tmp_path / "data") as (_, client):
        record = record_for(client, 1)
        # Half of the runs get past the 404. The rig's faults would only stall the run.
        (tmp_path / "schemathesis.toml").write_text(
            f'[[operations]]\ninclude-path-regex = "^/api/v1/records/.id./"\n'
            f'parameters = {{ "path.id" = "{record["id"]}" }}\n'
        )
        options = (
            f"--checks not_a_server_error --phases fuzzing --max-examples {EXAMPLES} --seed 1 "
            "--exclude-path /api/v1/rig/faults --exclude-path-regex /wizard/(zero|shunt|points) "
            "--generation-database none --suppress-health-check all --no-color "
            f"--request-timeout {PATIENCE_S}"
        )
        command = [sys.executable, "-m", "schemathesis.cli", "run", *options.split()]
        # Its own download would wait only 10 s, which a busy machine can take to build the schema.
        schema = client.get(client.base_url.join("/openapi.json")).raise_for_status()
        (tmp_path / "openapi.json").write_bytes(schema.content)
        done = subprocess.run(
            [*command, "--url", str(client.base_url.join("/")), "openapi.json"],
            capture_output=True,
            text=True,
            cwd=tmp_path,
            env=os.environ | {"no_proxy": "127.0.0.1"},
            timeout=3000,
        )
        assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]
        assert "Fuzzing" in done.stdout
