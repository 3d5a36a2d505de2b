"""What is measured or fitted: the one table of names, symbols and units."""

from enum import Enum
from typing import NamedTuple


class Dimension(Enum):
    NONE = ""
    LENGTH = "{length}"
    AREA = "{length}²"
    TIME = "{time}"
    RATE = "1/{time}"
    ANGULAR_RATE = "rad/{time}"
    SPEED = "{length}/{time}"
    DIFFUSIVITY = "{length}²/{time}"
    PRESSURE = "kT/v"  # with v the volume of a rod


class Quantity(NamedTuple):
    title: str
    symbol: str  # as `notation` writes it
    dimension: Dimension = Dimension.NONE

    def unit(self, length: str = "L", time: str = "τ_rot⁰") -> str:
        return self.dimension.value.format(length=length, time=time)


# A new estimate of every run is a row here, and a field of `measure.results.Estimates`.
OF_EVERY_RUN = {
    "tau_rot": Quantity("rotation time", "τ_rot", Dimension.TIME),
    "d_parallel": Quantity("diffusion along", "D_∥", Dimension.DIFFUSIVITY),
    "d_perp": Quantity("diffusion across", "D_⊥", Dimension.DIFFUSIVITY),
    "d_eff": Quantity("effective diffusivity", "D_eff", Dimension.DIFFUSIVITY),
    "tube_diameter": Quantity("tube diameter", "d", Dimension.LENGTH),
}
OF_A_THICK_CROWD = {
    "order": Quantity("nematic order", "S"),
    "pressure": Quantity("pressure", "Pv/kT", Dimension.PRESSURE),
}
CURVES = {
    "msd": Quantity("mean-square displacement", "MSD", Dimension.AREA),
    "ocf": Quantity("orientational correlation", "OCF"),
    "ocf2": Quantity("orientational correlation without a head", "second-order OCF"),
    "msd_parallel": Quantity("displacement along the needle", "MSD_∥", Dimension.AREA),
    "msd_perp": Quantity("displacement across the needle", "MSD_⊥", Dimension.AREA),
}
QUANTITIES = {
    **OF_EVERY_RUN,
    **OF_A_THICK_CROWD,
    **CURVES,
    "isf": Quantity("intermediate scattering function", "ISF"),
    "speed": Quantity("speed", "v", Dimension.SPEED),
    "speed_spread": Quantity("relative spread of speeds", "σ/v"),
    "motile_fraction": Quantity("motile fraction", "α"),
    "diffusivity": Quantity("mean diffusivity", "D", Dimension.DIFFUSIVITY),
    "diffusivity_spread": Quantity("relative spread of diffusivities", "σ/D"),
    "localisation_error": Quantity("localisation error", "σ", Dimension.LENGTH),
    "circling_rate": Quantity("rate of circling", "ω", Dimension.ANGULAR_RATE),
    "reversal_rate": Quantity("rate of reversals", "λ", Dimension.RATE),
    "frame_speed": Quantity("speed between frames", "v₁", Dimension.SPEED),
    "frame_speed_rms": Quantity("its root mean square", "v₂", Dimension.SPEED),
    "short_time_exponent": Quantity("short-time exponent", "γ"),
    "direction_loss": Quantity("loss of direction", "Γ", Dimension.RATE),
    "mean_speed": Quantity("swimmers’ mean speed", "⟨v⟩", Dimension.SPEED),
}
