"""Any run of statements leaves a driver reading, and its LEDs showing, like a plain list."""

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from rig import CHAIN_PARTS, I2C_PARTS, STEP, Rig, combinations
from tlc59_sim import Bench

ends = st.none() | st.integers(-40, 40)
slices = st.builds(slice, ends, ends, st.sampled_from([None, 1, 2, 5, -1, -3]))


class LikeAList(RuleBasedStateMachine):
    def __init__(self, board, part, link):
        super().__init__()
        self.bench = Bench(board).__enter__()
        self.rig = Rig(self.bench, part, link)
        self.leds = self.rig.driver(chips=2)
        self.top = self.leds.max_level
        self.stored = [0] * len(self.leds)
        self.shown = list(self.stored)
        self.brightness = 1

    def teardown(self):
        self.bench.__exit__(None)

    def level(self, share):
        return round(share * self.top)

    def stored_something(self):
        if self.leds.auto_write:
            self.shown = list(self.stored)

    @rule(index=st.integers(-40, 40), share=st.floats(0, 1))
    def store(self, index, share):
        if -len(self.stored) <= index < len(self.stored):
            self.leds[index] = self.stored[index] = self.level(share)
            self.stored_something()
        else:
            with pytest.raises(IndexError):
                self.leds[index] = self.level(share)

    @rule(span=slices, random=st.randoms(use_true_random=False), spoil=st.booleans())
    def store_slice(self, span, random, spoil):
        assert self.leds[span] == self.stored[span]
        levels = [random.randint(0, self.top) for _ in self.stored[span]]
        if spoil and levels:
            with pytest.raises(ValueError):
                self.leds[span] = levels[:-1] + [self.top + 1]
        else:
            self.leds[span] = self.stored[span] = levels
            self.stored_something()

    @rule(share=st.floats(0, 1))
    def fill(self, share):
        self.leds.fill(self.level(share))
        self.stored = [self.level(share)] * len(self.stored)
        self.stored_something()

    @rule(restore=st.booleans())
    def show(self, restore):
        self.leds.show()
        self.shown = list(self.stored)
        if restore:
            self.rig.model.brown_out()
            self.leds.restore()

    @rule(enabled=st.booleans())
    def set_auto_write(self, enabled):
        self.leds.auto_write = enabled

    @rule(brightness=st.floats(0, 1))
    def dim(self, brightness):
        self.leds.brightness = self.brightness = brightness

    @invariant()
    def reads_and_shows_like_the_list(self):
        assert list(self.leds) == self.stored
        for light, level in zip(self.rig.light, self.shown, strict=True):
            full = level * STEP[self.top]
            assert light == pytest.approx(full * self.brightness, abs=full / 100)


@pytest.mark.parametrize(("board", "part", "link"), combinations(I2C_PARTS + CHAIN_PARTS))
def test_a_driver_acts_like_a_list(board, part, link):
    run_state_machine_as_test(
        lambda: LikeAList(board, part, link),
        settings=settings(max_examples=8, stateful_step_count=20),
    )
