"""MATLAB's format 5, which its versions 5 to 7.2 write, through SciPy. It is read whole."""

from pathlib import Path
from typing import Any

import numpy as np

from axlegauge.formats.binary.variables import Variable, VariableReader
from axlegauge.signals.errors import InputError

MOST_BYTES = 1 << 30


class MatlabReader(VariableReader):
    """Reads the arrays of the workspace, and those within its structs and cells."""

    def __init__(self, path: Path) -> None:
        from scipy.io import loadmat

        super().__init__(path)
        if path.stat().st_size > MOST_BYTES:
            raise InputError("It is a MATLAB file of more than 1 GiB. Save it with -v7.3.")
        with path.open("rb") as file:
            workspace = loadmat(file)
        root = Variable("")
        for name, value in workspace.items():
            if not name.startswith("__"):
                self._add(root, name, value)
        self.add_variables(root)

    def _add(self, group: Variable, name: str, value: Any) -> None:
        # Objects such as tables and datetimes come as subclasses, or as no arrays at all.
        if type(value) is not np.ndarray:
            self.leave_out([_name_of_object(name, value)], "as it is not a plain array")
        elif value.dtype.names:
            for at, struct in enumerate(value.ravel(order="F"), 1):
                group.members.append(one := Variable(f"{name} {at}" if value.size > 1 else name))
                for key in value.dtype.names:
                    self._add(one, key, struct[key])
        elif value.dtype.kind == "O":
            group.members.append(one := Variable(name))
            for at, cell in enumerate(value.ravel(order="F"), 1):
                self._add(one, f"{name} {at}", cell)
            group.about[name] = [text for text in one.about.values() if isinstance(text, str)]
        elif value.dtype.kind == "U":
            group.about[name] = value.tolist() if value.size > 1 else "".join(value.ravel())
        elif value.size == 1 or not any(value.shape):  # [] is MATLAB's "nothing"
            group.about[name] = value
        else:
            group.members.append(Variable(name, value))


def _name_of_object(name: str, value: Any) -> str:
    """Return a variable's name. SciPy calls an object `None`, with its name in the first field."""
    if name == "None" and getattr(value, "dtype", np.dtype(float)).names:
        return bytes(value[0][0]).decode(errors="replace")
    return name
