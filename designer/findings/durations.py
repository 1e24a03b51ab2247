"""A length of time, for people."""

_UNITS = (("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("minutes", 60))


def in_words(seconds: float) -> str:
    """
    >>> in_words(100), in_words(7_300), in_words(1e30)
    ('about 100 s', 'about 2 hours', 'over a million years')
    """
    if seconds > 1e6 * _UNITS[0][1]:
        return "over a million years"
    for unit, size in _UNITS:
        if seconds >= 2 * size:
            return f"about {seconds / size:,.0f} {unit}"
    return f"about {max(seconds, 1):.0f} s"
