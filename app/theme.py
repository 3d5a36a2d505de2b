"""Every colour, by its job. Style sheets see `ink_soft` as `var(--ink-soft)`."""

# The curves' colours stay apart under the common colour-vision deficiencies, and each curve has
# its own line style as well.
_LIGHT = {
    "page": "#f5f4f0",
    "surface": "#ffffff",
    "raised": "#ffffff",
    "sunken": "#f1efea",
    "rule": "#e3e0d8",
    "grid": "#f0eee9",
    "axis": "#c5c3bc",
    "ink": "#1a2030",
    "ink_soft": "#596173",
    "accent": "#1a5fc4",
    "accent_soft": "#e5edfa",
    "on_accent": "#ffffff",
    "alert": "#b3261e",
    "alert_soft": "#fbeae7",
    "simulation": "#1a66c9",
    "theory": "#e2711d",
    "free": "#8d93a1",
    "extension": "#0b7a5c",
    "pin1": "#c2256e",
    "pin2": "#1a2030",
    "pin3": "#0fa3b1",
    "pin4": "#9a7b00",
    "pin5": "#6a3fd1",
    "atlas": "#cf9be0",
}
_DARK = {
    "page": "#0c0f16",
    "surface": "#151a25",
    "raised": "#354058",
    "sunken": "#1f2634",
    "rule": "#262e3e",
    "grid": "#1e2533",
    "axis": "#434c60",
    "ink": "#e9ecf3",
    "ink_soft": "#9da7bb",
    "accent": "#7db4ff",
    "accent_soft": "#1b2c48",
    "on_accent": "#0c1526",
    "alert": "#ff9c92",
    "alert_soft": "#3a1c1c",
    "simulation": "#6aaeff",
    "theory": "#ffa04d",
    "free": "#7c869b",
    "extension": "#7fe3c0",
    "pin1": "#ff6fa9",
    "pin2": "#e9ecf3",
    "pin3": "#22c7d6",
    "pin4": "#e3d24a",
    "pin5": "#b49bff",
    "atlas": "#9a62ad",
}
# The 3D view is dark in both themes: thin bright lines need a dark ground.
_STAGE = {
    "stage": "#090d18",
    "stage_glow": "#17213b",
    "stage_ink": "#eef1f8",
    "stage_ink_soft": "#a3aec6",
    "needle_x": "#ffa94d",
    "needle_y": "#3fd0e0",
    "needle_z": "#7b78ff",
    "tagged": "#ffffff",
    "trail": "#ffe27a",
    "tube": "#7db4ff",
    "confining": "#ffa94d",
    "contact": "#ff5fa2",
    "dilute": "#5fc8f0",
    "crowded": "#ffa94d",
}
PALETTES = {"light": _LIGHT | _STAGE, "dark": _DARK | _STAGE}

FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif'


def css_tokens() -> str:
    rules = [f":root {{ --font: {FONT}; }}"]
    for theme, palette in PALETTES.items():
        tokens = " ".join(f"--{job.replace('_', '-')}: {value};" for job, value in palette.items())
        rules.append(f':root[data-theme="{theme}"] {{ color-scheme: {theme}; {tokens} }}')
    return "\n".join(rules)
