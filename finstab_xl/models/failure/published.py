"""Failure rates and logit coefficients from O'Keefe and Ufier (2016), Appendix F. The rates are FitchRatings'."""

STATES = ("current", "through the cycle", "crisis")

# Table 1F: cumulative failure rates over one, two and three years, by state.
CUMULATIVE_RATES = ((0.0182, 0.0261, 0.0859), (0.0177, 0.0366, 0.0561), (0.0492, 0.0729, 0.0770))

# Table 2F.
LOGIT = {
    "intercept": -2.4501,
    "liquid_assets": -23.6519,
    "overheads": 7.0807,
    "net_fixed_assets": 45.5528,
    "noncore_funding": 0.4106,
    "nonperforming_assets": 10.2215,
}

# Table 3F: one-year failure rates by individual rating and state.
RATES = {
    "A": (0.0, 0.0105, 0.30),
    "A/B": (0.0, 0.0103, 0.096),
    "B": (0.0, 0.0077, 0.0626),
    "B/C": (0.0, 0.009, 0.0455),
    "C": (0.0042, 0.0159, 0.0358),
    "C/D": (0.0116, 0.0203, 0.0201),
    "D": (0.046, 0.0296, 0.0209),
    "D/E": (0.0172, 0.0393, 0.0793),
    "E": (0.1333, 0.0738, 0.1816),
    # Table 3F prints 1.71% through the cycle. Tables 1F and 4F, which the study uses, have 1.77%.
    "ALL": (0.0182, 0.0177, 0.0492),
}
# Table 3F: the long-term issuer default ratings found in each band.
LONG_TERM = {
    "A": ("AAA", "AA+", "AA"),
    "A/B": ("AA+", "AA", "AA-", "A+", "A"),
    "B": ("AA-", "A+", "A", "A-"),
    "B/C": ("A", "A-", "BBB+", "BBB"),
    "C": ("BBB+", "BBB", "BBB-", "BB+"),
    "C/D": ("BBB-", "BB+", "BB", "BB-"),
    "D": ("BB", "BB-", "B+", "B", "B-"),
    "D/E": ("B+", "B", "B-", "CCC"),
    "E": ("CCC", "CC", "C"),
    "ALL": ("ALL",),
}


def rating_rates(state: int, *, long_term: bool, cap: bool) -> dict[str, float]:
    """The rate of each rating on a scale. A long-term rating gets the mean of the bands that list it."""
    rates = {band: by_state[state] for band, by_state in RATES.items()}
    if cap:
        rates |= {band: min(rates[band], rates["B"]) for band in ("A", "A/B")}
    if not long_term:
        return rates
    listed: dict[str, list[float]] = {}
    for band, ratings in LONG_TERM.items():
        for rating in ratings:
            listed.setdefault(rating, []).append(rates[band])
    return {rating: sum(found) / len(found) for rating, found in listed.items()}
