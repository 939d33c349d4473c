"""What reports say of chances, and of the spreads on which they rest."""

from flowshop import Request


def chance(share: float) -> str:
    """Never 0% or 100%: a simulation proves nothing certain or impossible, however its runs fell."""
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"


def on_time(probability: float, *, certain: bool) -> str:
    """A unit's finish is `certain` if it has no work left, or if the request leaves nothing to chance."""
    if certain:
        return "yes" if probability else "no"
    return chance(probability)


def spreads(request: Request) -> str:
    uncertainty = request.uncertainty
    if uncertainty.model == "empirical" and uncertainty.source:
        return f"Spreads were fitted to {uncertainty.source}."
    if uncertainty.model != "deterministic":
        return f"Spreads were assumed ({uncertainty.model}), not fitted to past work."
    if request.uncertain:
        return "Durations were taken as certain, but for the risks and weather given."
    return "Durations were taken as certain."
