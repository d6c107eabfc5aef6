"""Each quantity of the results, declared once. Tables, figures, the report, the page and designs take it from here."""

from typing import NamedTuple


class Quantity(NamedTuple):
    """How a column is shown. It is declared under the column's name.

    Attributes:
        label: What people call it.
        unit: As it is printed.
        decimals: How many are shown. Without them, three digits are.
        floor: A smaller value is shown as "< floor", since no instrument would find it.
        dtype: The name of its numpy type, or "str".
        is_listed: Whether the report's table of cases has it. If not, another column there says the same.
        is_a_use: Whether it tells what the particles are for. Each case's view and the figure `sweep_uses` show those.
    """

    label: str
    unit: str = ""
    decimals: int | None = None
    floor: float = 0.0
    dtype: str = "float64"
    is_listed: bool = True
    is_a_use: bool = False


IDEAL_SPHERES = (
    "Scattering, field and sensitivity are computed for separate, ideal spheres, "
    "and none has been compared with a measurement."
)

# The table `summary`, in the order of its file. New columns go last, and are empty in runs that were stored without.
SUMMARY = {
    "number_per_mL": Quantity("particles", "per mL"),
    "end_time_s": Quantity("growth time", "s"),
    "final_Au_mM": Quantity("gold left over", "mM", floor=1e-4),
    "final_Ag_mM": Quantity("silver left over", "mM", floor=1e-4),
    "mean_radius_nm": Quantity("mean radius", "nm", is_listed=False),
    "sd_radius_nm": Quantity("SD of the radius", "nm", floor=0.005, is_listed=False),
    "mean_gold_fraction": Quantity("gold fraction overall", decimals=2),
    "surface_gold_fraction": Quantity("gold fraction at the surface", decimals=2),
    "peak_nm": Quantity("highest peak", "nm", decimals=1, is_listed=False),
    "fwhm_nm": Quantity("full width", "nm", decimals=1),
    "peak_extinction_nm2": Quantity("peak cross-section", "nm²"),
    "uniform_peak_nm": Quantity("peak if homogeneous", "nm", decimals=1),
    "colour_hex": Quantity("colour of 1 cm", dtype="str"),
    "spectrum_error": Quantity("numerical error", is_listed=False),
    "dipole_peak_nm": Quantity("peak", "nm", decimals=1),
    "half_width_nm": Quantity("half-width", "nm", decimals=1),
    "mean_diameter_nm": Quantity("mean diameter", "nm"),
    "peak_error_nm": Quantity("typical miss of the peak", "nm", decimals=0, is_listed=False),
    "particles_nM": Quantity("particle concentration", "nM", is_a_use=True),
    "metal_mg_per_mL": Quantity("metal in particles", "mg/mL", is_a_use=True),
    "peak_absorbance": Quantity("peak absorbance of 1 cm", is_a_use=True),
    "molar_extinction_per_M_cm": Quantity("molar extinction", "M⁻¹ cm⁻¹", is_a_use=True),
    "size_spread": Quantity("relative size spread", floor=0.001, is_a_use=True),
    "scattering_colour_hex": Quantity("dark-field colour", dtype="str", is_a_use=True),
    "field_enhancement": Quantity("field enhancement", is_a_use=True),
    "absorbed_share": Quantity("absorbed share", decimals=3, is_a_use=True),
    "sensitivity_nm_per_RIU": Quantity("sensitivity", "nm/RIU", is_a_use=True),
}
SUMMARY_NUMBERS = tuple(name for name, quantity in SUMMARY.items() if quantity.dtype != "str")
USES = tuple(name for name, quantity in SUMMARY.items() if quantity.is_a_use)
AT_THE_LASER = ("field_enhancement", "absorbed_share")
OF_APPLICATION = (*AT_THE_LASER, "sensitivity_nm_per_RIU")  # these are empty without the block `application`

# Two shares that define columns of a design's parameters.csv.
DOSING_ERROR = 0.02  # the changes are for a value that is so much too high; a pipette is about that exact
FLAT = 0.01  # from `flat_from` to `flat_to`, an optimised number is so near to its best

# With the other tables' columns. One that is not here is a number, and its name gives its label and its unit.
QUANTITIES = SUMMARY | {
    **{name: Quantity(name, dtype="str") for name in ("action", "cause", "description", "key", "label")},
    **{name: Quantity(name, dtype="str") for name in ("moment", "sample", "shape")},
    "step": Quantity("step", dtype="int64"),
    "Au_mM": Quantity("gold", "mM"),
    "Ag_mM": Quantity("silver", "mM"),
    "Au_added_umol": Quantity("gold added", "µmol", floor=1e-3),
    "Ag_added_umol": Quantity("silver added", "µmol", floor=1e-3),
    "Au_dissolved_umol": Quantity("gold dissolved", "µmol", floor=1e-3),
    "Ag_dissolved_umol": Quantity("silver dissolved", "µmol", floor=1e-3),
    "Au_deposited_umol": Quantity("gold in particles", "µmol", floor=1e-3),
    "Ag_deposited_umol": Quantity("silver in particles", "µmol", floor=1e-3),
    "Au_taken_out_umol": Quantity("gold taken out", "µmol", floor=1e-3),
    "Ag_taken_out_umol": Quantity("silver taken out", "µmol", floor=1e-3),
    "flask_mL": Quantity("in the flask", "mL"),
    "start_min": Quantity("start", "min"),
    "stop_min": Quantity("stop", "min"),
    "mL_per_min": Quantity("pump rate", "mL/min"),
    "mM_per_s": Quantity("feed rate", "mM/s"),
    "miss_percent": Quantity("miss", "%"),
    "diameter_change_nm": Quantity("diameter", "nm"),
    "peak_change_nm": Quantity("peak", "nm"),
    "absorbance_change_per_cm": Quantity("absorbance"),
}


def column_type(column: str) -> str:
    """The name of the numpy type of the `column` of that name, or "str"."""
    return QUANTITIES[column].dtype if column in QUANTITIES else "float64"
