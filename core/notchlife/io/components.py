"""The names and orders of stress components."""

import re

from notchlife.errors import InputError

#: The order inside notchlife, which is also VTK's.
ORDER = ("xx", "yy", "zz", "xy", "yz", "xz")

#: What an array of so many components is taken for, where nobody says.
DEFAULT_ORDERS = {
    3: ("xx", "yy", "xy"),
    4: ("xx", "yy", "zz", "xy"),
    6: ORDER,
    9: ("xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"),
}


def parse_order(text: str) -> tuple[str, ...]:
    """The components that the key `components` lists."""
    order = tuple(word.translate(str.maketrans("123", "xyz"))[-2:] for word in re.findall(r"\w+", text.lower()))
    if len(order) not in DEFAULT_ORDERS or len(set(order)) < len(order) or set(order) - set(DEFAULT_ORDERS[9]):
        raise InputError(f'components {text!r} must list each stress component once, like "xx yy zz xy xz yz".')
    return order
