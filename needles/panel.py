"""The dashboard's 3D view, plots and controls, for your own Panel app or notebook."""

import sys
from importlib.util import module_from_spec, spec_from_file_location

from .locations import APP

# A checkout has `app` beside this package, where a wheel has it inside.
if "needles.app" not in sys.modules:
    _spec = spec_from_file_location("needles.app", APP / "__init__.py")
    assert _spec is not None and _spec.loader is not None
    _spec.loader.exec_module(sys.modules.setdefault("needles.app", module_from_spec(_spec)))

from .app.parts.explorer import Explorer

__all__ = ["Explorer"]
