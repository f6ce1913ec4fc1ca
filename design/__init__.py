"""Before there is a part: loads from a simulated road, design to a required life, and bearings."""

import pkgutil
from typing import Any

import lazy_loader

# The public names are in __init__.pyi. Each is imported when it is first used.
_public_name, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    """Return a public name or a module, so that `design.ride.simulate` needs no further import."""
    if name in __all__:
        return _public_name(name)
    modules = [module.name for module in pkgutil.iter_modules(__path__)]
    return lazy_loader.attach(__name__, modules)[0](name)
