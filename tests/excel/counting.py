"""Counts what crosses from Python to Excel for Windows."""

from collections import Counter
from inspect import isroutine

from tests.excel import objects

_CONTENTS = ("Value", "Value2", "Formula")


class Counted:
    """A COM object. Getting or setting a property, calling a method and taking the next item of a
    collection are a call each, as each is a round trip between the two processes."""

    def __init__(self, inner, tally=None):
        vars(self).update(inner=inner, tally=Counter() if tally is None else tally)

    def __getattr__(self, name):
        found = getattr(self.inner, name)
        if isroutine(found):
            return lambda *arguments, **options: self._call(name, found, arguments, options)
        self.tally["calls"] += 1
        if name in _CONTENTS:
            self.tally["read"] += self.inner.Count
        return self._wrapped(found)

    def __setattr__(self, name, value):
        self.tally["calls"] += 1
        if name in _CONTENTS:
            self.tally["written"] += self.inner.Count
        setattr(self.inner, name, value)

    def __call__(self, *arguments):
        return self._call("Item", self.inner, arguments, {})

    def __iter__(self):
        for item in self.inner:
            self.tally["calls"] += 1
            yield self._wrapped(item)

    def _call(self, name, method, arguments, options):
        self.tally["calls"] += 1
        if name == "ClearContents":
            self.tally["cleared"] += self.inner.Count
        bare = [each.inner if isinstance(each, Counted) else each for each in arguments]
        return self._wrapped(method(*bare, **options))

    def _wrapped(self, value):
        is_object = type(value).__module__ in (objects.__name__, "types")
        return Counted(value, self.tally) if is_object else value
