"""Where the cases are gathered."""

CASES = {}  # the best profit and the plant, by the name of the case
RULE_OF = {}


def case(rule):
    """Register the best profit and the plant that a function returns, as a case of that rule."""

    def register(function):
        CASES[function.__name__], RULE_OF[function.__name__] = function(), rule
        return function

    return register
