"""The exception that bad input raises."""


class InputError(ValueError):
    """A malformed file, model or option. The message names the item and the cause."""

    __module__ = "loxia"
