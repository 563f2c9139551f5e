"""Published schemes that score systemic importance: their indicators, weights, categories and caps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

BASIS_POINTS = 10_000


@dataclass(frozen=True)
class Scheme:
    """Categories of equal weight, each with its indicators' relative weights. `caps` are in basis points."""

    categories: Mapping[str, Mapping[str, int]]
    caps: Mapping[str, float] = field(default_factory=dict)

    @property
    def weights(self) -> dict[str, float]:
        return {
            name: part / sum(parts.values()) / len(self.categories)
            for parts in self.categories.values()
            for name, part in parts.items()
        }


_LINKS = {"intra_financial_assets": 1, "intra_financial_liabilities": 1, "securities_outstanding": 1}
_ABROAD = {"cross_border_claims": 1, "cross_border_liabilities": 1}


def _basel(**substitutability: int) -> Scheme:
    categories = {
        "size": {"total_exposures": 1},
        "interconnectedness": _LINKS,
        "substitutability": substitutability,
        "complexity": {"otc_derivatives": 1, "trading_securities": 1, "level_3_assets": 1},
        "cross_jurisdictional": _ABROAD,
    }
    return Scheme(categories, {"substitutability": 500})


SCHEMES = {
    "basel": _basel(payments=2, custody=2, underwriting=1, trading_volume=1),
    "basel_2013": _basel(payments=1, custody=1, underwriting=1),
    "eba": Scheme(
        {
            "size": {"total_assets": 1},
            "importance": {"payments": 1, "private_deposits": 1, "private_loans": 1},
            "complexity": {"otc_derivatives": 1, **_ABROAD},
            "interconnectedness": _LINKS,
        }
    ),
}
