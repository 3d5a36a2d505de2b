"""The dashboard's 3D view, plots and controls, for your own Panel app or notebook."""

from .locations import load_app

load_app()  # a checkout has `app` beside this package, where a wheel has it inside

from .app.parts.explorer import Explorer  # noqa: E402

__all__ = ["Explorer"]
