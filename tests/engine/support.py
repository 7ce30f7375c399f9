"""Makes small trees hard, so that the other engines get their turns."""

from ftq.engine.rivals import RaceRival


def stall_race(monkeypatch, is_hard, ending=None):
    """In a schedule, make the race for some modules endless, or end it with an error after much work."""

    def rounds(construction, modules):
        for module in modules:
            for turn in range(10**6 if is_hard(module) else 0):
                if ending and turn == 3:
                    raise ending
                yield 10**7
            yield from construction.add(module)

    monkeypatch.setattr(RaceRival, "_all_rounds", staticmethod(rounds))
