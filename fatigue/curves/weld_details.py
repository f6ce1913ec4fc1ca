"""The details of an axle housing at which a gauge may sit, and the S-N curve that fits each.

The classes are the IIW's, for nominal stress. docs/curves.md says which of them were checked.
"""

from dataclasses import dataclass, replace

from axlegauge.fatigue.curves.fkm import MaterialGroup, estimate_part
from axlegauge.fatigue.curves.materials import Material, find_material
from axlegauge.signals.errors import Field, InputError, require_between, require_one_of


@dataclass(frozen=True)
class DetailVariant:
    """One way in which a detail is made. It has either a weld class or a group to estimate by.

    Attributes:
        name: What a request calls it.
        label: How the user tells it from the detail's other variants.
        reason: Why it has that curve, in a sentence.
        weld_class: The class's name as a material.
        thickness_exponent: The n by which a wall over 25 mm weakens this detail.
        group: The metal, where the curve is estimated from its strength and roughness.
    """

    name: str
    label: str
    reason: str
    weld_class: str | None = None
    thickness_exponent: float | None = None
    group: MaterialGroup | None = None


@dataclass(frozen=True)
class HousingDetail:
    """A kind of place on a housing, with the `question` that tells its `variants` apart."""

    name: str
    label: str
    question: str
    variants: tuple[DetailVariant, ...]


def _weld(name: str, label: str, fat: int, exponent: float, reason: str) -> DetailVariant:
    return DetailVariant(name, label, reason, f"iiw-fat{fat}", exponent)


def _unwelded(group: MaterialGroup, label: str) -> DetailVariant:
    reason = "With no weld near, the metal's strength and its surface set the curve."
    return DetailVariant(group, label, reason, group=group)


def _laid_on(part: str) -> tuple[DetailVariant, ...]:
    """Return the variants of a plate that lies on the wall and is fillet welded at its edge."""
    reason = f"The stress crowds at the weld on the {part}'s edge, the more the thicker the {part}."
    return (
        _weld(f"{part}-thin", "Up to 0.8 × the wall", 56, 0.3, reason),
        _weld(f"{part}-medium", "Up to 1.5 × the wall", 50, 0.3, reason),
        _weld(f"{part}-thick", "Thicker, or not known", 45, 0.3, reason),
    )


_TOE = "A crack starts at the toe of the weld, which lies across the stress."
_END = "A crack starts at the bracket's end. A longer bracket draws more stress into it."
_SEAMS = (
    ("seam-along", "Along the axle", 90, 0.1, "The stress runs along the weld, past its ripples."),
    (
        "seam-ground",
        "Across: both sides, ground flush, inspected",
        112,
        0.1,
        "Grinding removes the weld's toe, and inspection rules out flaws inside it.",
    ),
    ("seam-both-sides", "Across: both sides, inspected", 80, 0.2, _TOE),
    (
        "seam-backed",
        "Across: one side, on a backing strip",
        71,
        0.2,
        "A crack starts at the root, in the notch beside the strip.",
    ),
    (
        "seam-one-side",
        "Across: one side, or not known",
        36,
        0.2,
        "A root that nobody has inspected may not be fused, and then acts as a crack.",
    ),
)
_BRACKETS = (
    _weld("bracket-across", "Across the axle", 80, 0.3, _TOE),
    _weld("bracket-50", "Along, up to 50 mm", 80, 0.3, _END),
    _weld("bracket-150", "Along, up to 150 mm", 71, 0.3, _END),
    _weld("bracket-300", "Along, up to 300 mm", 63, 0.3, _END),
    _weld("bracket-long", "Along, longer", 50, 0.3, _END),
)
_PLATES = (
    _weld("plate", "As rolled", 160, 0.1, "No weld, hole or cut edge is near to weaken it."),
    _unwelded("steel", "Estimate from its strength"),
)
_CASTINGS = (_unwelded("cast-steel", "Cast steel"), _unwelded("nodular-iron", "Nodular iron"))

DETAILS = (
    HousingDetail("butt-seam", "Butt seam", "How is it welded?", tuple(_weld(*s) for s in _SEAMS)),
    HousingDetail("bracket", "Bracket", "How does it stand?", _BRACKETS),
    HousingDetail("spring-pad", "Spring pad", "How thick is the pad?", _laid_on("pad")),
    HousingDetail("cover", "Cover", "How thick is the cover?", _laid_on("cover")),
    HousingDetail("plain-plate", "Plain plate", "Which curve?", _PLATES),
    HousingDetail("casting", "Casting", "What is it cast of?", _CASTINGS),
)


def curve_of_detail(
    variant_name: str,
    thickness_mm: float | None = None,
    tensile_strength_mpa: float | None = None,
    roughness_um: float | None = None,
) -> Material:
    """Return the S-N curve for one variant of a detail.

    Args:
        variant_name: The name of a variant in `DETAILS`.
        thickness_mm: The wall in mm, which a weld class needs.
        tensile_strength_mpa: Rm in MPa, which an estimate needs.
        roughness_um: Rz in µm, which an estimate needs.

    Returns:
        A curve that needs no option beside it. That is the weld class itself on a thin wall, and
        otherwise one whose name says what it was made from.
    """
    known = {one.name: (detail, one) for detail in DETAILS for one in detail.variants}
    require_one_of("The detail", variant_name, known, field="variant")
    detail, variant = known[variant_name]
    if variant.group:
        strength_mpa = _needed(tensile_strength_mpa, "tensile_strength")
        roughness_um = _needed(roughness_um, "roughness")
        name = f"{variant.group.replace('-', ' ')}, Rm {strength_mpa:g}, Rz {roughness_um:g}"
        return estimate_part(name, variant.group, strength_mpa, roughness_um)
    thickness_mm = _needed(thickness_mm, "thickness")
    require_between("The thickness in mm", thickness_mm, 0.5, 500, field="thickness")
    thin = find_material(variant.weld_class or "")
    thick = replace(thin, thickness_exponent=variant.thickness_exponent).at_thickness(thickness_mm)
    share = thick.endurance_limit_mpa / thin.endurance_limit_mpa
    if share == 1:
        return thin
    return replace(
        thick,
        name=f"{thin.name}, {detail.label.lower()}, {thickness_mm:g} mm wall",
        source=f"{thin.source} A wall of {thickness_mm:g} mm has {share:.3f} of that range.",
        thickness_exponent=None,
    )


def _needed(value: float | None, field: str) -> float:
    if value is None:
        raise InputError("The curve of this detail needs ", Field(field), ".")
    return value
