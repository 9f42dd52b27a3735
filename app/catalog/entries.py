"""The kinds of catalogue entry."""

from functools import lru_cache
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from app.physics import conductivity, curves
from app.physics.arrays import ZERO_CELSIUS_K, Array, Values, array
from app.text.fields import Input, Line, RequiredLine
from app.text.problems import InputError
from app.text.words import Country

Place: TypeAlias = Literal[
    "visible", "ceiling", "cavity", "walk_in_duct", "closed_duct", "outdoors", "buried"
]
Service: TypeAlias = Literal["chilled", "drinking_cold", "heating", "changeover"]
"""`chilled` is also brine and refrigerant, and `heating` also hot water."""
JacketKind: TypeAlias = Literal["none", "plastic_foil", "aluminium_foil", "light_metal", "steel"]
PipeMaterial: TypeAlias = Literal["steel", "stainless", "copper", "plastic"]

AmbientC = Annotated[float, Field(ge=-40, le=60)]
RhPercent = Annotated[float, Field(ge=1, le=100)]
MediumC = Annotated[float, Field(ge=-200, le=650)]
DiameterMm = Annotated[float, Field(ge=4, le=5000)]
ThicknessMm = Annotated[float, Field(ge=1, le=1000)]
SdM = Annotated[float, Field(ge=0, le=10_000)]
Emissivity = Annotated[float, Field(ge=0.01, le=1)]

SAME_DIAMETER_MM = 0.05
_HOTTEST_C = 2000.0
_INSULANT_W_MK = 0.005, 1.0
_MOST_CONTRACTION = 0.95
_STEEPEST_PER_K = 0.03
"""At a cliff in the curve, the iteration for the surface temperature would not settle."""
DUSTY_METAL_EMISSIVITY = 0.35
"""Metal in service, for heat gain (§2.1.6)."""


class Name(Input):
    de: RequiredLine
    en: Line = ""


class Entry(Input):
    name: Name
    source: Line


CurveC = Annotated[float, Field(ge=-273, le=2000)]
Coefficient = Annotated[float, Field(ge=-1000, le=1000)]
CurvePoint = tuple[CurveC, Annotated[float, Field(ge=0.001, le=500)]]


class Conductivity(Input):
    """λ_0 and b of the guide's eq. (1), or a polynomial, or a table; in W/(m·K) and °C."""

    lambda_0_w_mk: float | None = Field(None, ge=0.005, le=0.5)
    b_per_k: float = Field(0.0, ge=0, le=0.005)
    """With a steeper curve the condensation limit would have no single solution."""
    polynomial: tuple[Coefficient, ...] | None = Field(None, min_length=1, max_length=6)
    """The lowest power first."""
    from_c: CurveC | None = None
    to_c: CurveC | None = None
    """The range in which the polynomial is known."""
    table: tuple[CurvePoint, ...] | None = Field(None, min_length=2, max_length=100)

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if sum(form is not None for form in (self.lambda_0_w_mk, self.polynomial, self.table)) != 1:
            raise InputError("one_curve", "lambda_0_w_mk")
        temperatures = [theta for theta, _ in self.table or ()]
        if temperatures != sorted(set(temperatures)):
            raise InputError("curve_not_ascending", "table")
        if self.range_c[0] >= self.range_c[1]:
            raise InputError("range_reversed", "to_c")
        return self

    @property
    def range_c(self) -> tuple[float, float]:
        """Where the curve is known. `physics.curves` says how it goes on beyond."""
        if self.table:
            return self.table[0][0], self.table[-1][0]
        return (
            -ZERO_CELSIUS_K if self.from_c is None else self.from_c,
            _HOTTEST_C if self.to_c is None else self.to_c,
        )

    def between(self, first_c: Values, second_c: Values) -> Array:
        """The effective conductivity of a layer with these surface temperatures."""
        if self.lambda_0_w_mk is not None:
            mean_c = (first_c + second_c) / 2
            return conductivity.exponential(self.lambda_0_w_mk, self.b_per_k, mean_c)
        if self.table:
            return curves.table_mean(self.table, first_c, second_c)
        return curves.polynomial_mean(self.polynomial or (), first_c, second_c, *self.range_c)

    def at(self, theta_c: float) -> float:
        return float(self.between(theta_c, theta_c))

    def nearest_c(self, theta_c: float) -> float:
        """The nearest temperature at which the curve is known."""
        return min(max(theta_c, self.range_c[0]), self.range_c[1])

    @property
    def corners_c(self) -> tuple[float, ...]:
        """The ends of the range, and temperatures between which the curve is monotonic."""
        if self.polynomial:
            return tuple(map(float, curves.turning_points(self.polynomial, *self.range_c)))
        return tuple(theta for theta, _ in self.table) if self.table else self.range_c

    def check_for_sizing(self) -> None:
        """Raises `InputError` for a curve that the four steps cannot rely on."""
        if self.lambda_0_w_mk is None:
            _check_curve(self)


@lru_cache(maxsize=256)
def _check_curve(curve: Conductivity) -> None:
    """Cached, since a project's materials are validated each time that it is loaded."""
    field, (low, high) = "table" if curve.table else "polynomial", _INSULANT_W_MK
    for end in ("from_c", "to_c") if curve.polynomial else ():
        if getattr(curve, end) is None:
            raise InputError("curve_needs_range", end)
    corners = array(curve.corners_c)
    for theta, value in zip(corners, curve.between(corners, corners), strict=True):
        if not low <= round(value, 9) <= high:
            found = {"at": float(theta), "value": float(value), "low": low, "high": high}
            raise InputError("curve_implausible", field, **found)
    limits = (curves.steepest, _STEEPEST_PER_K), (curves.contraction, _MOST_CONTRACTION)
    for measure, most in limits:
        worst, where_c = measure(curve.between, corners)
        if worst > most:
            raise InputError("curve_too_steep", field, at=curve.nearest_c(where_c))


TubeRow = tuple[DiameterMm, ThicknessMm, ThicknessMm]


class Material(Entry):
    family: Literal["pir", "fef", "cellular_glass", "other"]
    conductivity: Conductivity
    two_layer_conductivity: Conductivity | None = None
    demanded_at_c: CurveC | None = None
    """The temperature at which a tender demands λ; None for 0 °C."""
    mu: float | None = Field(None, ge=1, le=1_000_000)
    """None for a vapour-tight material."""
    min_c: float = Field(ge=-273, le=100)
    max_c: float = Field(ge=-100, le=1200)
    sizes_mm: tuple[ThicknessMm, ...] = Field(min_length=1, max_length=40)
    max_layer_mm: ThicknessMm
    tolerance_mm: float = Field(0, ge=0, le=20)
    """By how much a layer may be thinner than its nominal thickness."""
    tubes: tuple[TubeRow, ...] = Field((), max_length=400)
    """Tubes that grow with the pipe: from this outer diameter on, this size is this thick."""
    needs_barrier: bool = False
    needs_jacket: bool = True
    bedded: bool = True
    """Rigid shells are set in bedding compound; tubes are glued."""
    closed_cell_percent: float | None = Field(None, ge=0, le=100)
    fire_bkz: Line = ""
    fire_class: Line = ""

    _shells_mm: tuple[float, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if list(self.sizes_mm) != sorted(set(self.sizes_mm)):
            raise InputError("sizes_not_ascending", "sizes_mm")
        if self.min_c >= self.max_c:
            raise InputError("range_reversed", "max_c")
        if self.tolerance_mm >= self.sizes_mm[0]:
            raise InputError("tolerance_too_large", "tolerance_mm")
        if any(size not in self.sizes_mm or wall < size for _, size, wall in self.tubes):
            raise InputError("tube_row", "tubes")
        return self

    def wall_mm(self, size_mm: float, outer_diameter_mm: float | None) -> float:
        """The nominal thickness of a size on this pipe. Sheets, for None, do not grow."""
        reach = (outer_diameter_mm or 0) + SAME_DIAMETER_MM
        rows = [(start, mm) for start, size, mm in self.tubes if size == size_mm and start < reach]
        return max(rows)[1] if rows else size_mm

    @property
    def is_open_to_vapour(self) -> bool:
        """As mineral wool is: unfit for cold pipes, and wired on rather than glued."""
        return self.mu == 1

    @property
    def is_glued(self) -> bool:
        return not (self.bedded or self.is_open_to_vapour)

    def least_mm(self, size_mm: float, outer_diameter_mm: float | None) -> float:
        """`wall_mm` with every layer at its lower tolerance."""
        layers = 1 if size_mm <= self.max_layer_mm else 2
        return max(self.wall_mm(size_mm, outer_diameter_mm) - layers * self.tolerance_mm, 0.0)

    @model_validator(mode="after")
    def _curves_are_fit(self) -> Self:
        for name, curve in self.curves.items():
            try:
                curve.check_for_sizing()
            except InputError as error:
                raise error.at(f"{name}.{error.field}") from None
        return self

    @property
    def curves(self) -> dict[str, Conductivity]:
        """By the name of their field."""
        two = self.two_layer_conductivity
        return {"conductivity": self.conductivity} | (
            {"two_layer_conductivity": two} if two else {}
        )

    def layers_mm(self, thickness_mm: float) -> tuple[float, ...]:
        """The layers of a thickness, inside first: one if it is sold so, else the evenest two."""
        singles = self._shells_mm or [size for size in self.sizes_mm if size <= self.max_layer_mm]
        if thickness_mm <= self.max_layer_mm:
            return (thickness_mm,)
        pairs = [(a, b) for a in singles for b in singles if a >= b and a + b == thickness_mm]
        return min(pairs, default=(thickness_mm / 2, thickness_mm / 2))

    @property
    def can_be_doubled(self) -> bool:
        """PIR is listed in single shells, any two of which can be laid one over the other."""
        return self.family == "pir" and self.sizes_mm[-1] <= self.max_layer_mm

    def doubled(self, always: bool = False) -> Self:
        """With the sizes that two layers give: beyond the thickest shell, or `always`."""
        singles = self.sizes_mm
        sums = sorted({a + b for a in singles for b in singles})
        sizes = sums if always else [*singles, *(mm for mm in sums if mm > singles[-1])]
        layer_mm = singles[0] if always else singles[-1]
        copy = self.model_copy(update={"sizes_mm": tuple(sizes), "max_layer_mm": layer_mm})
        copy._shells_mm = singles
        return copy

    @property
    def shells_mm(self) -> tuple[float, ...]:
        """The sizes as the catalogue lists them."""
        return self._shells_mm or self.sizes_mm

    def conductivity_for(self, thickness_mm: float) -> Conductivity:
        if self.two_layer_conductivity and thickness_mm > self.max_layer_mm:
            return self.two_layer_conductivity
        return self.conductivity


class Barrier(Entry):
    nominal_sd_m: SdM
    kind: Literal["none", "class", "coating", "tape", "foil", "sheet"] = "class"
    thickness_mm: float | None = Field(None, ge=0.001, le=20)
    emissivity: Emissivity | None = None
    """Of a metal barrier; it counts where no jacket covers it."""
    fire_bkz: Line = ""
    fire_class: Line = ""


class Jacket(Entry):
    kind: JacketKind
    emissivity: Emissivity
    """Against condensation, where a bright surface is the worse case."""
    energy_emissivity: Emissivity
    """For heat gain, where a dusty surface is the worse case (§2.1.6)."""
    fire_bkz: Line = ""
    fire_class: Line = ""

    @property
    def is_sheet(self) -> bool:
        return self.kind in ("light_metal", "steel")

    def over(self, barrier: Barrier) -> Self:
        """With the emissivities of the outermost surface, which may be a bare metal barrier."""
        if self.kind != "none" or barrier.emissivity is None:
            return self
        energy = max(barrier.emissivity, DUSTY_METAL_EMISSIVITY)
        return self.model_copy(
            update={"emissivity": barrier.emissivity, "energy_emissivity": energy}
        )


class PipeSize(Input):
    dn: int | None = Field(None, ge=1, le=5000)
    outer_diameter_mm: DiameterMm
    wall_mm: float | None = Field(None, ge=0.1, le=200)
    inch: Line = ""

    def has_diameter(self, outer_diameter_mm: float) -> bool:
        return abs(self.outer_diameter_mm - outer_diameter_mm) < SAME_DIAMETER_MM


class PipeSeries(Entry):
    material: PipeMaterial
    wall_conductivity_w_mk: float | None = Field(None, ge=0.05, le=500)
    """The four steps leave the wall out, which errs thick."""
    sizes: tuple[PipeSize, ...] = Field(min_length=1, max_length=200)
    words: Line = ""
    """What names it in a pipe list, parted by commas. `data/series.toml` has the rules."""

    @property
    def has_dns(self) -> bool:
        return any(size.dn for size in self.sizes)

    def by_dn(self, dn: int) -> PipeSize | None:
        return next((size for size in self.sizes if size.dn == dn), None)

    def by_diameter(self, outer_diameter_mm: float) -> PipeSize | None:
        return next((size for size in self.sizes if size.has_diameter(outer_diameter_mm)), None)


class Climate(Entry):
    ambient_c: AmbientC
    rh_percent: RhPercent


class Support(Entry):
    surcharge_w_mk: float = Field(ge=0, le=0.1)


class Bridges(Entry):
    bare_percent: float = Field(ge=0, le=100)


MinimumRow = tuple[Annotated[float, Field(ge=1, le=5000)], ThicknessMm]


class MinimumTable(Entry):
    """An office's own table of minimum thicknesses."""

    country: Country
    service: Literal["chilled", "drinking_cold", "heating"]
    measure: Literal["dn", "inner", "outer"]
    bands: tuple[MinimumRow, ...] = Field(min_length=1, max_length=100)
    """Up to this DN or diameter, inclusive, this thickness."""
    reference_w_mk: float | None = Field(None, ge=0.005, le=0.5)
    """Without it, the thicknesses hold for every material."""
    reference_c: float | None = Field(None, ge=-100, le=200)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        ends = [end for end, _ in self.bands]
        if ends != sorted(set(ends)):
            raise InputError("minimums_not_ascending", "bands")
        if (self.reference_w_mk is None) != (self.reference_c is None):
            missing = "reference_c" if self.reference_c is None else "reference_w_mk"
            raise InputError("minimums_reference", missing)
        return self
